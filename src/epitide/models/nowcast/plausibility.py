"""Mistakes in users' tables that the model would absorb without complaint."""

import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.nowcast.data import assemble
from epitide.models.nowcast.settings import OfTriangle
from epitide.models.view import View
from epitide.tables import Tables

_MOST_LATE, _FEWEST_LATE = 0.1, 30  # a share of the events, and a number that is no chance


def assemble_checked(tables: Tables, spec: OfTriangle, view: View) -> xr.Dataset:
    for column in ("event_date", "report_date"):
        dates = pd.DatetimeIndex(tables["triangle"][column].dropna().unique())
        if len(dates) > 3 and dates.day_of_week.nunique() == 1:
            raise InputError(
                f"{grids.place(tables, 'triangle')}: every {column} is a "
                f"{dates[0].day_name()}, so the triangle looks weekly. "
                "The nowcast needs daily dates."
            )
    data = assemble(tables, spec, view)
    _require_long_enough(tables, spec, data.indexes["date"])
    return data


def _require_long_enough(tables: Tables, spec: OfTriangle, dates: pd.DatetimeIndex) -> None:
    """Reports after the longest delay are left out, so each nowcast would lack their share."""
    table = tables["triangle"]
    oldest = dates[-1] - pd.Timedelta(days=spec.longest_delay + 7)
    old = table[table.event_date.between(dates[0], oldest) & (table.report_date <= dates[-1])]
    delays = old["count"].groupby((old.report_date - old.event_date).dt.days).sum()
    late = delays[delays.index > spec.longest_delay].sum()
    if late >= _FEWEST_LATE and late > _MOST_LATE * delays.sum():
        enough = (delays.cumsum() >= 0.97 * delays.sum()).idxmax()
        raise InputError(
            f"{grids.place(tables, 'triangle')}: {late / delays.sum():.0%} of the events up to "
            f"{oldest:%Y-%m-%d} were reported after more than {spec.longest_delay} days, and the "
            f"nowcast would lack that share. Set model.longest_delay to {enough} or more, or "
            "remove those rows if only prompt reports count."
        )
