"""A reporting triangle as it stood at the view's end.

Cases with no event date, or with a delay beyond the longest, are left out. An event dated after
its own report counts as reported on the day of the event.
"""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.layouts import Layout
from epitide.models.nowcast.settings import OfTriangle
from epitide.models.view import View
from epitide.tables import Tables

_COLUMNS = {"event_date": "date", "report_date": "date", "count": "count"}
TABLES = {"triangle": Layout(_COLUMNS, {"blanks": ["event_date"], "added": "count"})}


def assemble(tables: Tables, spec: OfTriangle, view: View) -> xr.Dataset:
    table, source = tables["triangle"], grids.place(tables, "triangle")
    grids.require(tables, "triangle", table["count"] >= 0, "count", "a count cannot be negative")
    first, last = table.report_date.min(), table.report_date.max()
    cutoff = pd.Timestamp(view.end or last)
    if not first <= cutoff <= last:
        raise InputError(
            f"{source} has reports from {first.date()} to {last.date()}, but the cut-off is "
            f"{cutoff.date()}. Choose an end inside the data."
        )
    known = table[table.report_date <= cutoff]
    begin = max(cutoff - pd.Timedelta(days=spec.days - 1), known.event_date.min())
    dates = pd.date_range(max(begin, pd.Timestamp(view.start or begin)), cutoff, unit="ns")
    counts = cells(known, dates, spec.longest_delay)
    if len(dates) <= spec.longest_delay or not counts.any():
        raise InputError(
            f"{source} has {counts.sum():.0f} events on the {len(dates)} days up to "
            f"{cutoff.date()}, "
            f"too little for delays of up to {spec.longest_delay} days. Lower longest_delay."
        )
    delays = np.arange(spec.longest_delay + 1)
    counts[np.arange(len(dates))[:, None] + delays >= len(dates)] = np.nan
    return xr.Dataset({"reports": (("date", "delay"), counts)}, {"date": dates, "delay": delays})


def cells(table: pd.DataFrame, dates: pd.DatetimeIndex, longest: int) -> np.ndarray:
    """All of a table's counts on these event dates, by delay."""
    day = dates.get_indexer(table.event_date)
    delay = (table.report_date - table.event_date).dt.days.clip(lower=0).fillna(-1).to_numpy(int)
    kept, counts = (day >= 0) & (delay <= longest), np.zeros((len(dates), longest + 1))
    np.add.at(counts, (day[kept], delay[kept]), table["count"].to_numpy()[kept])
    return counts
