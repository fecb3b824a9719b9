"""One region's fit, which `epitide rt` reports and `epitide backtest` scores."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import xarray as xr

from epitide.analyses.rt.methods import METHODS, RenewalMethod
from epitide.analyses.rt.regions import Region
from epitide.analyses.rt.schedule import Schedule
from epitide.inference.settings import Sampler
from epitide.models.monitor import mixture
from epitide.models.monitor.data import arranged
from epitide.models.monitor.history import history_of
from epitide.models.view import View
from epitide.monitoring.baseline import Baseline, baselines
from epitide.monitoring.explanations import readings
from epitide.monitoring.history import Common, History
from epitide.parts.calendar import day_numbers
from epitide.tables import Tables


@dataclass(frozen=True)
class Job:
    region: Region
    method: str
    spec: Any
    sampler: Sampler
    seed: int
    cores: int
    start: pd.Timestamp  # of the window
    end: pd.Timestamp  # the last day that any region has a count for
    horizon: int
    hubverse: bool
    schedule: Schedule | None
    count_step: int  # the days that each count covers
    step: int  # the days that each forecast count covers, unless the stream's own cover more
    shift: int  # the days by which estimates are moved back
    secondary: str | None  # the second stream's name
    most_bytes: float  # for the draws that are kept
    pooled: bool = False  # if so, the rest are known beforehand
    common: Common | None = None
    history: History | None = None
    baselines: Sequence[tuple[float, Baseline]] = ()  # each for the readings up to that place


def with_history(job: Job) -> Job:
    return replace(job, history=history_of(job.region.tables, job.spec, View(), job.common))


def fitted(job: Job) -> tuple[xr.DataTree, Any, Tables]:
    """The fit, its specification with all that was learned beforehand, and each stream's faults."""
    method, cases, spec = METHODS[job.method], job.region.tables["cases"], job.spec

    def fit(data: xr.Dataset) -> xr.DataTree:
        return method.fit(data, spec, job.sampler, job.seed, job.region.name, job.cores)

    if isinstance(method, RenewalMethod):
        return fit(method.data(cases[cases.last_date >= job.start], spec)), spec, {}
    start, history = float(day_numbers(job.start)), job.history
    if not (history and job.baselines):
        history = (history or history_of(job.region.tables, spec, View())).since(start)
    known = job.baselines or [(1, each) for each in baselines([history], spec)]
    spec = spec.updated(known[0][1].changes) if known else spec
    places, chances = zip(*sorted(readings(history.events), key=lambda p: -p[1]), strict=True)
    data = [
        arranged(history.at(place), spec, start, next((b for end, b in known if place < end), None))
        for place in places
    ]
    faults = {stream: each.faults for stream, each in history.streams.items()}
    return mixture.mixed(list(map(fit, data)), chances), spec, faults
