"""One region's forecast, as totals over the periods that were asked for."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt.job import Job
from epitide.analyses.rt.methods import METHODS
from epitide.analyses.rt.schedule import DAY, Schedule
from epitide.errors import InputError
from epitide.models.monitor.data import PREFIXES
from epitide.monitoring.baseline import LONGEST_FORECAST
from epitide.reader.steps import MONTH
from epitide.report.hubverse import Forecast

_UNITS = {7: "wk", MONTH: "month"}  # as the hubs spell them


@dataclass(frozen=True)
class Ahead:
    """Each stream's totals follow straight on from the last count, however old that is."""

    streams: dict[str, Forecast]
    schedule: Schedule
    start: pd.Timestamp  # periods that end on it or earlier only bridge the gap since that count

    def asked_for(self, stream: str) -> Forecast:
        """Without those periods, and with just the horizons that any hub wants."""
        forecast, hub = self.streams[stream], self.schedule.hub
        wanted = forecast.draws.indexes["date"] > self.start
        if hub:
            wanted &= forecast.horizons(self.schedule.zero).isin(hub.horizons).to_numpy()
        return replace(forecast, draws=forecast.draws[..., wanted])

    def next_total(self) -> tuple[xr.DataArray, pd.Timestamp, pd.Timestamp]:
        """Of the first week or month that has not ended, with its first and last day."""
        forecast = self.streams["cases"]
        ends, most = forecast.draws.indexes["date"], max(7 // forecast.step, 1)
        coming = forecast.draws[..., ends > min(self.start, ends[-1] - DAY)][..., :most]
        first, last = coming.indexes["date"][[0, -1]]
        first = (
            first.replace(day=1) if forecast.step == MONTH else first - (forecast.step - 1) * DAY
        )
        return coming.sum("date"), first, last


def ahead(fit: xr.DataTree, job: Job, spec: Any) -> Ahead:
    data, rng = fit.constant_data.to_dataset(), np.random.default_rng(fit.attrs["seed"])
    last = data.indexes["date"][-1]
    within_reach = (job.end - last).days + job.horizon <= LONGEST_FORECAST
    schedule = job.schedule or Schedule(max(job.end, last) if within_reach else last)
    monthly = job.step == MONTH  # then from the last count, so that each month is whole
    start = max(last, schedule.reference) if monthly else schedule.start(last, job.count_step)
    gap = 0 if monthly else (start - last).days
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
        reach = start + job.horizon * DAY
        end = min(reach + pd.offsets.MonthEnd(0), last + pd.offsets.MonthEnd(11))
        steps, ends = dict.fromkeys(steps, MONTH), dict.fromkeys(steps, (end - last).days)
    paths, found = METHODS[job.method].predict(fit, spec, max(ends.values()), rng), {}
    for stream, step in steps.items():
        daily, hub = paths[f"{PREFIXES[stream]}count"][..., : ends[stream]], schedule.hub
        noun = "case" if stream == "cases" else job.secondary
        found[stream] = Forecast(
            daily.resample(date="ME").sum() if monthly else _totals(daily, step, data, stream),
            hub.target if hub else f"{_UNITS.get(step, 'day')} inc {noun}",
            job.region.name,
            step,
            bool(hub and hub.whole_numbers),
        )
    return Ahead(found, schedule, start)


def _totals(daily: xr.DataArray, step: int, data: xr.Dataset, stream: str) -> xr.DataArray:
    """A first period that began before the last count includes what has been counted of it."""
    if elapsed := -daily.sizes["date"] % step:
        prefix = PREFIXES[stream]
        rates = data[f"{prefix}count"] / data[f"{prefix}covers"] / data.get(f"{prefix}share", 1)
        rates = rates.where(data.get(f"{prefix}used", 1) > 0).to_series().dropna()
        days = pd.date_range(end=data.indexes["date"][-1], periods=elapsed)
        daily = daily.reindex(date=days.append(daily.indexes["date"]), fill_value=0)
        daily[..., 0] = round(rates.reindex(days, method="bfill").fillna(rates.iloc[-1]).sum())
    return daily.coarsen(date=step, coord_func="max").sum()
