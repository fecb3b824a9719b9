"""The top of a workflow's report: what was found for each paper, and its numbers beside ours."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.report.answers import Row, Sentence, headlines
from epitide.report.outline import Claim
from epitide.report.section import Section

_NO_PAPER = "Our own studies"
_SENTENCES = 2  # for a paper, beside those on what differs, but at least one a study
_REACH = 6  # the factor on either side of a published value that the figure shows


@dataclass(frozen=True)
class Comparison:
    """A published number beside ours. Places run from 0 to 100, with the published one at 50."""

    section: str
    claim: Claim
    row: Row
    published: tuple[float, float] | None  # its interval
    tolerance: tuple[float, float] | None
    ours: float
    interval: tuple[float, float]

    @property
    def beyond(self) -> bool:
        return self.ours in (0, 100)


@dataclass(frozen=True)
class Paper:
    name: str
    sections: list[Section]
    sentences: list[Sentence]
    comparisons: list[Comparison]


def papers(sections: Sequence[Section]) -> list[Paper]:
    """Those with a published result that differs come first, and our own studies last."""
    by_name: dict[str, list[Section]] = {}
    for section in sections:
        by_name.setdefault(section.page.paper or _NO_PAPER, []).append(section)

    def order(name: str) -> tuple[bool, bool]:
        theirs = (row for each in by_name[name] for row in each.rows if row["kind"] != "ours")
        return name == _NO_PAPER, all(row["verdict"] != "differs" for row in theirs)

    return [_paper(name, by_name[name]) for name in sorted(by_name, key=order)]


def place(ratio: float, reach: float = _REACH) -> float:
    """Where a ratio lies on a logarithmic scale that has 1 / `reach` at 0 and `reach` at 100."""
    return round(float(50 + 50 * np.log(np.clip(ratio, 1 / reach, reach)) / np.log(reach)), 1)


def _paper(name: str, sections: list[Section]) -> Paper:
    count = max(1, _SENTENCES // len(sections))
    return Paper(
        name,
        sections,
        list(dict.fromkeys(said for each in sections for said in headlines(each.answer, count))),
        [
            _comparison(each.name, each.page.claims[row["claim"]], row)
            for each in sections
            for row in each.rows
            if _is_comparable(row)
        ],
    )


def _is_comparable(row: Row) -> bool:
    published = pd.notna(row["published"]) or pd.notna(row["published_lower"])
    checked = row["verdict"] != "not checked" and pd.notna(row["estimate"])
    return row["kind"] != "ours" and published and checked and row["published"] != 0


def _comparison(section: str, claim: Claim, row: Row) -> Comparison:
    limits = row["published_lower"], row["published_upper"]
    centre = row["published"] if pd.notna(row["published"]) else np.mean(limits)

    def places(lower: float, upper: float) -> tuple[float, float]:
        return place(lower / centre), place(upper / centre)

    ours, margin = row["estimate"], 2 * np.nan_to_num(row["error"])
    interval = (
        (ours - margin, ours + margin) if pd.isna(row["lower"]) else (row["lower"], row["upper"])
    )
    allowed = claim.tolerance
    return Comparison(
        section,
        claim,
        row,
        None if pd.isna(limits[0]) else places(*limits),
        None if allowed is None else places(centre - allowed, centre + allowed),
        place(ours / centre),
        places(*interval),
    )
