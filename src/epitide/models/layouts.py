"""The tidy tables that a family is built from."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Layout:
    columns: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)  # of `read_columns`
    required: bool = True
    step: int = 0  # for a series of counts, the days that each covers


COUNTS = {"blanks": ["count"], "hidden": "count"}  # which may be missing, or known by a range
BY_AGE = {
    "population": Layout({"group": "text", "population": "number"}),
    "contacts": Layout({"group": "text", "contact_group": "text", "contacts": "number"}),
}
BY_DAY = {"region": "text", "date": "date"}


def counts_by_age(step: int) -> Layout:
    columns = {"date": "date", "group": "text", "count": "count"}
    return Layout(columns, COUNTS, step=step)
