"""What a run found, in sentences. Each is said only if the verdicts behind it bear it out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from epitide.report.numbers import brief, span
from epitide.report.outline import Claim, Page
from epitide.report.tally import word_for

type Row = Mapping[Any, Any]  # of claims.csv

_UNSETTLED = {
    "inconclusive": "This run is too imprecise to settle “{}”.",
    "not checked": "This run does not check “{}”.",
}


@dataclass(frozen=True)
class Sentence:
    text: str
    differs: bool = False


def answer(page: Page, rows: Sequence[Row]) -> list[Sentence]:
    """The page's answers that hold, and then each claim that differs and is in none of them."""
    found, said, told = {row["claim"]: row for row in rows}, [], set[str]()
    for each in page.answers:
        names = each.claims(page.claims)
        if all(found[name]["verdict"] == each.when for name in names):
            values = {name: _value(page.claims[name], found[name]) for name in names}
            text = _labelled(each.filled(values), page, names)
            said.append(Sentence(text, each.when == "differs"))
            told |= set(names)
    said += [
        Sentence(_differing(page, row), differs=True)
        for name, row in found.items()
        if row["verdict"] == "differs" and name not in told
    ]
    if said or not rows:
        return said
    verdicts = {row["verdict"] for row in rows}
    unsettled = (words for verdict, words in _UNSETTLED.items() if verdict in verdicts)
    return [Sentence(next(unsettled, "Every claim of “{}” holds.").format(page.title))]


def headlines(sentences: Sequence[Sentence], count: int) -> list[Sentence]:
    """All that tell of a difference, and the first `count` of the others."""
    first = [each for each in sentences if not each.differs][:count]
    return [each for each in sentences if each.differs or each in first]


def _value(claim: Claim, row: Row) -> str:
    """With its interval for a check of ours, since no figure shows those."""
    if claim.kind == "ours":
        return span(row["estimate"], row["lower"], row["upper"], claim.share)
    return brief(row["estimate"], claim.share)


def _differing(page: Page, row: Row) -> str:
    claim = page.claims[row["claim"]]
    ours = _value(claim, row)
    text = f"“{claim.statement.removesuffix('.')}” {word_for(row)}: we find {ours}"
    return _labelled(text + f" ({claim.measure})" * bool(claim.measure) + ".", page, [row["claim"]])


def _labelled(text: str, page: Page, names: Sequence[str]) -> str:
    simulated = any(page.claims[name].data == "simulated" for name in names)
    return text + " (Simulated data.)" * (simulated and "simulat" not in text.lower())
