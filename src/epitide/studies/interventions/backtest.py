"""A batch of forecasts or nowcasts by one model, each from the data as they stood at a cut-off.

They come in the layout of `epitide backtest`, beside what was later observed. A forecast's
`location` is its stream, and a nowcast's its triangle.
"""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.backtest.forecasts import as_table, no_change
from epitide.analyses.rt.schedule import Schedule
from epitide.fingerprint import seed_for
from epitide.inference.store import CONVERGED
from epitide.models.fitting import fit
from epitide.models.nowcast.data import cells
from epitide.models.nowcast.settings import OfTriangle
from epitide.models.nowcast.tables import chain_ladder, eventual_counts
from epitide.models.streams.settings import OfStreams
from epitide.models.streams.tables import projection
from epitide.report.hubverse import Forecast
from epitide.studies.interventions.settings import BASELINE, FORECAST_STREAMS, Backtest
from epitide.tables import Tables
from epitide.workflow.claims.inputs import Inputs

_MEMORY = pd.Timedelta(weeks=12)

type Predictions = Iterator[tuple[str, xr.DataArray, pd.Series]]  # location, draws and the truth


def run(content: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    task = Backtest.model_validate(content)
    tables, spec = inputs.data(task.data_set), task.fit.model

    def predicted(cutoff: date) -> list[pd.DataFrame]:
        name, found = f"{task.data_set}, {task.model} at {cutoff}", []
        view, seed = task.fit.view.updated(end=cutoff), seed_for(inputs.seed, name)
        data = spec.preset.assemble(tables, view)
        fitted = None if task.model == BASELINE else fit(data, spec, task.fit.sampler, seed, name)
        status = CONVERGED if fitted is None else fitted.attrs["status"]
        predict = _nowcasts if "triangle" in tables else _forecasts
        for location, draws, truth in predict(task, tables, data, fitted, seed):
            schedule = Schedule(pd.Timestamp(cutoff))
            table = as_table(Forecast(draws, "", location), schedule, task.model, status)
            found.append(table.assign(observed=truth.reindex(table.index).to_numpy(float)))
        return found

    each = (inputs.once(f"cut-off {day}", partial(predicted, day)) for day in task.cutoffs)
    return pd.concat([table for found in each for table in found], ignore_index=True)


def _forecasts(
    task: Backtest, tables: Tables, data: xr.Dataset, fitted: xr.DataTree | None, seed: int
) -> Predictions:
    """A 7-day sum counts as held out once none of its days was fitted."""
    counts, cutoff = tables["counts"], data.indexes["date"][-1]
    ahead = None if fitted is None else projection(fitted, task.days).isel(region=0, drop=True)
    for name, stream in task.fit.model.narrowed(OfStreams).streams.present().items():
        first = 7 if stream.counts == "sum_7d" else 1
        dates = cutoff + pd.to_timedelta(range(first, task.days + 1), "D")
        if name in FORECAST_STREAMS and len(dates):
            rows = counts[
                (counts.stream == stream.column) & (counts.region == data.region[0].item())
            ]
            series, step = rows.set_index("date")["count"], 7 if stream.counts == "daily" else 1
            if ahead is None:
                yield name, _no_change(series[:cutoff], dates, step, seed), series
            else:
                yield name, ahead[name].sel(date=dates), series


def _no_change(known: pd.Series, dates: pd.DatetimeIndex, step: int, seed: int) -> xr.DataArray:
    """Each date from the counts that are whole steps before it, and so of its weekday.

    Its changes are relative and recent, or a large wave's would blur every forecast of a lull.
    """
    known = np.log1p(known[known.index[-1] - _MEMORY :])
    draws = [
        no_change(known[(day - known.index).days % step == 0], dates[[place]], step, seed)
        for place, day in enumerate(dates)
    ]
    return xr.DataArray(
        np.expm1(np.hstack(draws))[None], {"date": dates}, ("chain", "draw", "date")
    )


def _nowcasts(
    task: Backtest, tables: Tables, data: xr.Dataset, fitted: xr.DataTree | None, seed: int
) -> Predictions:
    """Of the last days that are incomplete, against all that came within the longest delay."""
    triangle, longest = tables["triangle"], task.fit.model.narrowed(OfTriangle).longest_delay
    draws = chain_ladder(data.reports, seed) if fitted is None else eventual_counts(fitted)
    dates = data.indexes["date"][-min(task.days, longest) :]
    later = pd.Series(cells(triangle, dates, longest).sum(axis=1), dates)
    complete = dates + pd.Timedelta(days=longest) <= triangle.report_date.max()
    yield task.data_set, draws.sel(date=dates), later[complete]
