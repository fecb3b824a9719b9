"""Tables with a column for each date or for each group, turned into one row for each count.

The long table keeps the file's row numbers, and its `origins` name the column that holds each
count's heading, so that a message can point at the user's own cell.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.reader import vocabulary
from epitide.reader.layouts import roles
from epitide.reader.layouts.header import dates_among
from epitide.reader.limits import SAMPLE_ROWS, check_size
from epitide.reader.tables.numbers import is_missing, lenient_numbers
from epitide.reader.tables.table import Table
from epitide.reader.vocabulary import mentions, words
from epitide.wording import counted, listed, quoted

_FEWEST_PARTS = 3  # columns, for their sum to show that they are groups


def date_columns(table: Table) -> list[str]:
    """The columns that are headed by dates, if the table has such."""
    columns = table.columns
    dated = dates_among(columns)
    if not any(dated):
        return []
    first, last = dated.index(True), len(dated) - dated[::-1].index(True)
    for at, name in enumerate(columns[first:], first):
        again = re.sub(r" \(\d+\)$|\.\d$", "", name)  # as we, and pandas, rename a repeat
        like_one = at < last or name in table.unnamed or not re.search(r"[^\W\d_]{3}", again)
        if dated[at] or mentions(name, vocabulary.SUMS) or not roles.holds_counts(table, name):
            continue
        if again != name and again in columns:
            cause = f"several columns are headed {quoted(again)}. Keep one"
        elif like_one:
            cause = f"{quoted(name)} stands among the dates, but is not one. Correct the heading"
        else:
            continue
        raise table.refusal(table.header_row, f"{cause}.")
    return [name for name, is_date in zip(columns, dated, strict=True) if is_date]


def group_columns(table: Table, taken: Collection[str | None]) -> list[str]:
    """The columns of counts. Coordinates, codes, rates and the calendar are no groups."""
    names = [name for name in table.columns if name not in {*taken, *table.past_header}]
    coded = sum(len(name) == 2 for name in names) > 2  # then ID may be Idaho

    def is_label(name: str) -> bool:
        plain = not (coded and len(name) == 2) and set(words(name)) <= vocabulary.LABELS
        if name == table.cells.columns[0]:  # perhaps an index
            plain |= bool(
                (np.diff(lenient_numbers(table.cells[name].head(SAMPLE_ROWS))) == 1).all()
            )
        return (
            plain
            or mentions(name, vocabulary.RATES | {"pop", "population"})
            or roles.repeats_dates(table, name)
        )

    return [name for name in names if roles.holds_counts(table, name) and not is_label(name)]


def adds_up(table: Table, columns: Sequence[str]) -> bool:
    """Whether one column is named as a total and is that of the others, which makes them groups."""
    totals = [name for name in columns if mentions(name, vocabulary.SUMS)]
    parts = [name for name in columns if name not in totals]
    measures = any(mentions(name, vocabulary.MEASURES) for name in parts)
    if len(totals) != 1 or len(parts) < _FEWEST_PARTS or measures:
        return False
    rows = table.cells.head(SAMPLE_ROWS)
    total, added = (
        lenient_numbers(rows[totals[0]]),
        np.nansum([lenient_numbers(rows[name]) for name in parts], 0),
    )
    return bool(np.mean(np.abs(total - added) <= 0.01 * total) >= 0.9)


def melted(table: Table, columns: Sequence[str], labels: Sequence[str], heading: str) -> Table:
    """A row for each cell of the `columns`, with its `labels`, its `heading` and its count."""
    height, labels = len(table.cells), list(dict.fromkeys(labels))
    written = sum(int(table.cells[name].str.len().sum()) + height for name in labels)
    check_size(table.name, written * len(columns) + height * sum(map(len, columns)))
    cells = table.cells[labels].take(np.tile(np.arange(height), len(columns)))
    count = free_name(table, "count")
    cells[heading] = pd.Series(columns, dtype="str").repeat(height).array
    cells[count] = pd.concat([table.cells[name] for name in columns]).array
    return replace(table, cells=cells, origins={count: heading}, unnamed={})


def free_name(table: Table, name: str) -> str:
    while table.find(name):
        name = f"{name} heading"
    return name


def note(table: Table, columns: Sequence[str], used: Collection[str | None], each: str) -> None:
    """Say how the table was read, and which columns of numbers were passed over."""
    taken = {*columns, *used}
    numbers = [
        name
        for name in table.columns
        if name not in taken
        and not is_missing(table.cells[name]).all()
        and np.isfinite(lenient_numbers(table.cells[name].head(SAMPLE_ROWS))).mean() >= 0.5
    ]
    table.note(
        f"Read {counted(len(columns), 'column')} as one {each} each, from {quoted(columns[0])} to "
        f"{quoted(columns[-1])}." + f" Passed over {listed(numbers)}." * bool(numbers)
    )
