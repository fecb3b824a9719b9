"""One report for each group and date: its latest version, with any parts added up."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader.layouts.records import Records
from epitide.reader.options import ReadOptions
from epitide.reader.series import sums, versions


@dataclass(frozen=True)
class Reports:
    """One group's rows in order of date, with NaN for a missing count.

    A hidden count is given as the least that it can be, with the `slack` by which it may be more.
    """

    days: Array  # datetime64[D]
    counts: Array
    slack: Array
    rows: Array

    def kept(self, which: Array) -> "Reports":
        return Reports(self.days[which], self.counts[which], self.slack[which], self.rows[which])


def reports_of(records: Records, stream: str, options: ReadOptions) -> dict[str, Reports]:
    rows = records.streams[stream]
    if options.line_list:
        rows = sums.cases_by_date(rows, records.window.span, records.step)
    else:
        rows = versions.latest(rows) if records.versioned else rows
        rows = sums.summed(rows, options, records.name, records.notes) if options.sum else rows
    return dict(zip(records.groups, _by_group(rows), strict=True))


def _by_group(rows: pd.DataFrame) -> list[Reports]:
    rows = rows.sort_values(["code", "day"])
    days, edges = rows.day.to_numpy("datetime64[D]"), np.flatnonzero(np.diff(rows.code)) + 1
    columns = [days, *(rows[name].to_numpy() for name in ("count", "slack", "row"))]
    return [Reports(*each) for each in zip(*(np.split(c, edges) for c in columns), strict=True)]
