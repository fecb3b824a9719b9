"""A study's page, for data that are not the paper's."""

import re
from collections.abc import Callable, Mapping

from epitide.report.outline import Page

type Names = Mapping[str, str]  # of the other data, by the place that the page's text names


def renamed(text: str, names: Names) -> str:
    if not (places := "|".join(map(re.escape, filter(None, names)))):
        return text
    return re.sub(rf"\b({places})\b", lambda found: names[found[1]], text)


def retold(page: Page, names_behind: Callable[[str], Names]) -> Page:
    """`names_behind` takes a file of the study, such as "tables/cases.csv", or "" for them all.

    A caption says what the paper's data show, so a figure of others gets its plain description.
    """
    if not (names := names_behind("")):
        return page
    figures, tables = dict(page.figures), dict(page.tables)
    for name, figure in page.figures.items():
        if own := names_behind(f"figures/{name}.png"):
            text = renamed(figure.alt, own)
            source = f" The data are those of {', '.join(dict.fromkeys(own.values()))}."
            figures[name] = figure.updated(alt=text, caption=text + source, paper="")
    for name, table in page.tables.items():
        if own := names_behind(f"tables/{name}.csv"):
            tables[name] = table.updated(caption=renamed(table.caption, own), paper="")
    unbraced = {place: re.sub("[{}]", "", name) for place, name in names.items()}
    changes = {
        "title": renamed(page.title, names),
        "question": renamed(page.question, names),
        "answers": [each.updated(says=renamed(each.says, unbraced)) for each in page.answers],
        "figures": figures,
        "tables": tables,
        "caveats": ["The caveats below were written for the paper's data.", *page.caveats],
    }
    return page.model_copy(update=changes)
