"""The forecasts of one origin: that of `epitide rt`, and that of no change."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.backtest.layout import NO_CHANGE, OURS, PERCENTILES, QUANTILES
from epitide.analyses.backtest.observed import totals
from epitide.analyses.checkpoints import kept
from epitide.analyses.rt.ahead import ahead
from epitide.analyses.rt.job import Job, fitted
from epitide.analyses.rt.plan import Plan
from epitide.analyses.rt.schedule import Schedule
from epitide.arrays import Array
from epitide.inference.draws import log
from epitide.inference.store import CONVERGED
from epitide.report.hubverse import LEVELS, Forecast

_MIDDLES = (np.arange(100) + 0.5) / 100
_PATHS = 4000
_MEMORY = pd.Timedelta(days=364)  # of the changes that spread the forecast of no change


def forecasts_of(plan: Plan, checkpoints: Mapping[str, Path] | None = None) -> pd.DataFrame:
    earlier = [kept(path) for path in (checkpoints or {}).values()]
    if earlier and all(each is not None for each in earlier):  # so even the pooling is spared
        log.info("Its forecasts were made before.")
        return pd.concat(earlier, ignore_index=True)
    return pd.concat(plan.each(forecasts_in, checkpoints).values(), ignore_index=True)


def no_change(known: pd.Series, ends: pd.DatetimeIndex, step: int, seed: int) -> Array:
    """As (draw, end): the last of the `known` totals, plus a past change of either sign for each
    period since. The hubs' baselines are made alike."""
    last, period = known.index[-1], pd.Timedelta(days=step)
    recent = known.reindex(pd.date_range(end=last, periods=_MEMORY // period + 1, freq=period))
    changes = recent.diff().dropna().to_numpy()
    steps = -((last - ends).days // step)
    either = np.append(changes, -changes) if len(changes) else [0]
    drawn = np.random.default_rng(seed).choice(either, (_PATHS // 2, steps[-1]))
    walks = np.cumsum(drawn, axis=1)[:, steps - 1]
    return np.maximum(known.iloc[-1] + np.concatenate([walks, -walks]), 0)


def forecasts_in(job: Job) -> pd.DataFrame:
    fit, spec, _ = fitted(job)
    coming = ahead(fit, job, spec)
    schedule, ours = coming.schedule, coming.asked_for("cases")
    tables = [as_table(ours, schedule, OURS, fit.attrs["status"])]
    if len(known := totals(job.region.tables["cases"], ours.step)):
        draws = no_change(known, ours.draws.indexes["date"], ours.step, job.seed)
        shaped = xr.DataArray(draws[None], {"date": ours.draws.date}, ours.draws.dims)
        tables.append(as_table(replace(ours, draws=shaped), schedule, NO_CHANGE, CONVERGED))
    return pd.concat(tables)


def as_table(forecast: Forecast, schedule: Schedule, model: str, status: str) -> pd.DataFrame:
    """In the layout of `epitide.analyses.backtest.layout`."""
    values = forecast.quantiles(np.append(LEVELS, _MIDDLES))
    labels = {
        "model": model,
        "origin": schedule.reference.as_unit("us"),
        "location": forecast.location,
        "target_end_date": values.index,
        "horizon": forecast.horizons(schedule.zero),
        "status": status,
    }
    return pd.DataFrame(labels).join(values.set_axis(QUANTILES + PERCENTILES, axis="columns"))
