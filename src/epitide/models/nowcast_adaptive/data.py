"""The plain nowcast's triangle, with the weeks and the bands of delays at which it may change."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.models.nowcast import data as plain
from epitide.models.nowcast.settings import OfTriangle
from epitide.models.view import View
from epitide.tables import Tables

TABLES = plain.TABLES
KINDS = ("event", "report", "report_at_once", "report_next_day")  # of weekday effects


def assemble(tables: Tables, spec: OfTriangle, view: View) -> xr.Dataset:
    return with_knots(plain.assemble(tables, spec, view))


def with_knots(data: xr.Dataset) -> xr.Dataset:
    """Weeks are counted back from the cut-off. Each band ends at about twice the last's delay."""
    dates, longest = data.indexes["date"], data.sizes["delay"] - 1
    bands = np.geomspace(1, longest + 1, 1 + max(round(np.log2(longest + 1)), 1))[1:] - 1
    weeks = pd.date_range(end=dates[-1], periods=(len(dates) + 12) // 7, freq="7D", unit=dates.unit)
    later = pd.date_range(dates[-1], periods=longest + 1, unit=dates.unit)[1:]
    return data.assign_coords(
        week=weeks.to_numpy(),
        band=bands.round(2),
        knot=dates[::-3][::-1].to_numpy(),
        report_date=dates.to_numpy(),
        later_date=later.to_numpy(),
    )
