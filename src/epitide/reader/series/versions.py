"""Files that hold each count as it stood on several dates."""

import numpy as np
import pandas as pd

from epitide.reader.limits import RECENT_DAYS
from epitide.reader.options import ReadOptions

RECENT = np.timedelta64(RECENT_DAYS, "D")
_COUNT = ["code", "part", "day"]


def latest(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that are the last word on their count."""
    return rows[rows.groupby(_COUNT).as_of.transform("max") == rows.as_of]


def by_version(
    rows: pd.DataFrame, groups: list[str], options: ReadOptions
) -> dict[str, pd.DataFrame]:
    """Each group's recent counts as (date, version).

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
        found[groups[int(str(code))]] = counts.diff() if options.cumulative else counts
    return found
