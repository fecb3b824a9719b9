"""The same problems at ten times the size, made by repeating their data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.cases import Case
from epitide.arrays import Array

FACTOR = 10


def more_days(data: xr.Dataset) -> xr.Dataset:
    """A compartmental model's data, with as many more people, so that they do not run out."""
    dates = data.indexes["date"]
    longer = data.isel(date=_to_and_fro(len(dates))).assign(population=FACTOR * data.population)
    if "survey_weight" in data:
        longer["survey_weight"] = longer.survey_weight / FACTOR
    step = dates[1] - dates[0]
    return longer.assign_coords(
        date=pd.date_range(dates[0], periods=FACTOR * len(dates), freq=step)
    )


def more_regions(data: xr.Dataset) -> xr.Dataset:
    regions = np.arange(FACTOR * data.sizes["region"])
    return data.isel(region=regions % data.sizes["region"]).assign_coords(region=regions)


def longer_series(case: Case) -> Case:
    """A renewal model's case, whose counts are smoothed already."""
    counts = case.data["count"].to_numpy()[_to_and_fro(case.data.sizes["report_date"])]
    dates = pd.date_range(case.data.indexes["report_date"][0], periods=len(counts), unit="ns")
    plan = case.plan.updated(view={"start": None, "end": None, "smoothing": "none"})
    return replace(
        case, plan=plan, tables={"cases": pd.DataFrame({"date": dates, "count": counts})}
    )


def _to_and_fro(length: int) -> Array:
    """Indices that run forwards and backwards in turn, so that a series makes no jumps."""
    return np.pad(np.arange(length), (0, (FACTOR - 1) * length), mode="symmetric")
