"""Files that hold each count as it stood on several dates, and what was known on one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.limits import RECENT_DAYS
from epitide.reader.options import ReadOptions
from epitide.reader.table import Table
from epitide.reader.wording import quoted

RECENT = np.timedelta64(RECENT_DAYS, "D")
_COUNT = ["code", "part", "day"]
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


def latest(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, as `sums` describes them, that are the last word on their count."""
    return rows[rows.groupby(_COUNT).as_of.transform("max") == rows.as_of]


def by_version(rows: pd.DataFrame, options: ReadOptions) -> dict[int, pd.DataFrame]:
    """For each group's code, its recent counts as (date, version).

    A version that leaves a date or a part out has not changed it. In a line list, a row is added
    to its date's count in its own version.
    """
    rows = rows[(rows.day >= rows.day.max() - RECENT) & (rows.slack == 0)]
    versions, found = np.unique(rows.as_of), {}
    if not options.line_list:  # each version adds its change
        sizes = rows.groupby([*_COUNT, "as_of"])["count"].sum(min_count=1)
        before = sizes.groupby(_COUNT).ffill().groupby(_COUNT).shift().fillna(0)
        rows = (sizes - before).reset_index()
    for code, own in rows.rename(columns={"day": "date"}).groupby("code"):
        added = own.groupby(["date", "as_of"])["count"].sum(min_count=1).unstack()
        begun = added.notna().cummax(axis="columns")
        if options.line_list:
            added = added.reindex(columns=versions)
            begun = added.index.to_numpy()[:, None] <= added.columns.to_numpy()
        counts = added.fillna(0).cumsum(axis="columns").where(begun)
        found[int(str(code))] = counts.diff() if options.cumulative else counts
    return found
