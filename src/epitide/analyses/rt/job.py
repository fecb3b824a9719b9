"""One region's fit and forecast, which `epitide rt` reports and `epitide backtest` scores."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt.methods import METHODS
from epitide.analyses.rt.regions import Region
from epitide.analyses.rt.schedule import Schedule
from epitide.errors import InputError
from epitide.inference.settings import Sampler
from epitide.models.monitor.baseline import LONGEST_FORECAST, Baseline, baselines
from epitide.models.monitor.data import PREFIXES, arranged
from epitide.models.monitor.history import History, history_of
from epitide.models.monitor.screening import day_numbers
from epitide.models.monitor.settings import Monitor
from epitide.models.view import View
from epitide.reader.dates import MONTH
from epitide.report.hubverse import Forecast
from epitide.tables import Tables

_UNITS = {7: "wk", MONTH: "month"}  # as the hubs spell them


@dataclass(frozen=True)
class Job:
    region: Region
    method: str
    spec: Any
    sampler: Sampler
    seed: int
    cores: int
    start: pd.Timestamp  # of the window
    horizon: int
    hubverse: bool
    schedule: Schedule | None
    count_step: int  # the days that each count covers
    step: int  # the days that each forecast count covers, unless the stream's own cover more
    shift: int  # the days by which estimates are moved back
    secondary: str | None  # the second stream's name
    most_bytes: float  # for the draws that are kept
    history: History | None = None  # these two are known beforehand if regions are pooled
    baseline: Baseline | None = None


def with_history(job: Job) -> Job:
    return replace(job, history=history_of(job.region.tables, job.spec, View()))


def fitted(job: Job) -> tuple[xr.DataTree, Any, Tables]:
    """The fit, its specification with all that was learned beforehand, and each stream's faults."""
    method, cases, spec, faults = METHODS[job.method], job.region.tables["cases"], job.spec, {}
    if isinstance(spec, Monitor):
        history = job.history or history_of(job.region.tables, spec, View())
        known = [job.baseline] if job.baseline else baselines([history], spec)
        spec = spec.updated(known[0].changes) if known else spec
        data = arranged(history, spec, float(day_numbers(job.start)), *known)
        faults = {stream: each.faults for stream, each in history.streams.items()}
    else:
        data = method.data(cases[cases.last_date >= job.start], spec)
    return method.fit(data, spec, job.sampler, job.seed, job.region.name, job.cores), spec, faults


def ahead(fit: xr.DataTree, job: Job, spec: Any) -> tuple[dict[str, Forecast], xr.DataArray]:
    """Each stream's totals by period, and the counts of up to a week after the last one."""
    data, rng = fit.constant_data.to_dataset(), np.random.default_rng(fit.attrs["seed"])
    last = data.indexes["date"][-1]
    schedule = job.schedule or Schedule(last)
    monthly = job.step == MONTH  # then from the last count, so that each month is whole
    gap = 0 if monthly else (schedule.start(last, job.count_step) - last).days
    if gap and gap + schedule.days(job.horizon) > LONGEST_FORECAST:
        raise InputError(
            f"{job.region.tables['cases'].attrs['source']} ends on {last:%Y-%m-%d}, so the "
            "forecast would reach over a year beyond it. Check the reference date."
        )
    steps = {
        stream: max(job.step, int(data.get(f"{prefix}step", 1)))
        for stream, prefix in PREFIXES.items()
        if f"{prefix}count" in data
    }
    ends = {
        stream: gap + step * math.ceil(schedule.days(job.horizon) / step)
        for stream, step in steps.items()
    }
    if monthly:
        reach = max(last, schedule.reference) + pd.Timedelta(days=job.horizon)
        end = min(reach + pd.offsets.MonthEnd(0), last + pd.offsets.MonthEnd(11))
        steps, ends = dict.fromkeys(steps, MONTH), dict.fromkeys(steps, (end - last).days)
    predict, hub = METHODS[job.method].predict, schedule.hub
    paths, found = predict(fit.posterior.to_dataset(), data, spec, max(ends.values()), rng), {}
    for stream, step in steps.items():
        daily = paths[f"{PREFIXES[stream]}count"][..., gap : ends[stream]]
        noun = "case" if stream == "cases" else job.secondary
        found[stream] = Forecast(
            daily.resample(date="ME").sum()
            if monthly
            else daily.coarsen(date=step, coord_func="max").sum(),
            hub.target if hub else f"{_UNITS.get(step, 'day')} inc {noun}",
            job.region.name,
            step,
            bool(hub and hub.whole_numbers),
        )
    return found, paths["count"][..., : min(ends["cases"], 7)]


def asked_for(forecast: Forecast, schedule: Schedule) -> Forecast:
    """Just the horizons that any hub wants."""
    if not schedule.hub:
        return forecast
    wanted = forecast.horizons(schedule.zero).isin(schedule.hub.horizons).to_numpy()
    return replace(forecast, draws=forecast.draws[..., wanted])
