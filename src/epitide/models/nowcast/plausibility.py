"""Mistakes in users' tables that the model would absorb without complaint."""

import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.nowcast.settings import OfTriangle
from epitide.models.view import View
from epitide.tables import Tables


def assemble_checked(tables: Tables, spec: OfTriangle, view: View, notes: list[str]) -> xr.Dataset:
    for column in ("event_date", "report_date"):
        dates = pd.DatetimeIndex(tables["triangle"][column].dropna().unique())
        if len(dates) > 3 and dates.day_of_week.nunique() == 1:
            raise InputError(
                f"{grids.place(tables, 'triangle')}: every {column} is a "
                f"{dates[0].day_name()}, so the triangle looks weekly. "
                "The nowcast needs daily dates."
            )
    return spec.part("data").assemble(tables, spec, view)
