"""Files that hold each count as it stood on several dates, and what was known on one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.limits import RECENT_DAYS
from epitide.reader.table import Table
from epitide.reader.wording import quoted

RECENT = np.timedelta64(RECENT_DAYS, "D")
_FAR = np.timedelta64(25, "D")


@dataclass(frozen=True)
class Cutoff:
    """What a forecast for a reference date may know."""

    reference: pd.Timestamp  # the date of the last version
    last: pd.Timestamp  # the last day that a count may cover
    unseen: pd.Timestamp  # a version with a count of this day came later, whatever its date

    @classmethod
    def on(cls, day: pd.Timestamp) -> "Cutoff":
        return cls(day, day, day + pd.Timedelta(days=1))


def known_rows(table: Table, days: Array, as_of: Array | None, cutoff: Cutoff) -> Array:
    known = days <= cutoff.last.to_datetime64()
    if as_of is not None:
        reach = pd.Series(days).groupby(as_of).transform("max").to_numpy()
        known &= (as_of <= cutoff.reference.to_datetime64()) & (reach < cutoff.unseen)
    if not known.any():
        raise InputError(
            f"{table.name}: none of its counts was known on {cutoff.reference:%Y-%m-%d}. They "
            f"begin on {(days if as_of is None else as_of).min()}. Choose a later date."
        )
    return known


def check_dates(table: Table, days: Array, as_of: Array, column: str) -> None:
    if (early := as_of < days).any():
        at = early.argmax()
        raise table.refusal(
            table.cells.index[at],
            f"the version of {as_of[at]} in column {quoted(column)} has a count for {days[at]}, "
            "which had not come yet. Correct a date, or check that --as-of-column and "
            "--date-column are the right way round.",
        )
    last = as_of == as_of.max()
    if not last.all() and days[last].max() < days.max() and as_of.max() > as_of[~last].max() + _FAR:
        raise table.refusal(
            table.cells.index[last.argmax()],
            f"the version of {as_of.max()} is long after all others and has no recent count, so it "
            "looks mistyped. Correct the date, or delete the row.",
        )


def latest_rows(days: Array, codes: Array, as_of: Array) -> Array:
    """Which rows are the last word on their group and date."""
    rows = pd.DataFrame({"day": days, "code": codes, "as_of": as_of})
    return (rows.groupby(["code", "day"]).as_of.transform("max") == rows.as_of).to_numpy()


def by_version(
    days: Array, codes: Array, as_of: Array, counts: Array, *, line_list: bool, cumulative: bool
) -> dict[int, pd.DataFrame]:
    """For each group's code, its recent counts as (date, version).

    A version that leaves a date out has not changed it. In a line list, a row is added to its
    date's count in its own version.
    """
    rows = pd.DataFrame({"code": codes, "date": days, "as_of": as_of, "count": counts})
    rows, found = rows[days >= days.max() - RECENT], {}
    for code in np.unique(rows.code):
        own = rows[rows.code == code].groupby(["date", "as_of"])["count"].sum(min_count=1).unstack()
        if line_list:
            own = own.reindex(columns=np.unique(rows.as_of)).fillna(0).cumsum(axis="columns")
            own = own.where(own.index.to_numpy()[:, None] <= own.columns.to_numpy())
        own = own.ffill(axis="columns")
        found[int(code)] = own.diff() if cumulative else own
    return found
