"""A nowcast: each cell of a reporting triangle is a count of the events of its day."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts import guesses
from epitide.parts.composition.component import require_kind
from epitide.parts.composition.forms import Frame, Model, Tensor
from epitide.parts.composition.run import Run
from epitide.parts.composition.timeline import Timeline
from epitide.parts.observation.observations import checked
from epitide.parts.priors import HalfNormal, Normal, Uncertain
from epitide.parts.simulation import Values, count_law, observed


@dataclass(frozen=True, eq=False)
class Level:
    """The log of each day's events, as a random walk."""

    first: Normal
    volatility: Uncertain

    def build(self, frame: Frame, name: str, guess: Array) -> Tensor:
        from epitide.parts.coordinates import LogScale

        step_sd = frame.positive("volatility", self.volatility, coordinates=LogScale())
        return frame.walk(name, "date", self.first, step_sd, guess)

    def simulate(self, run: Run, name: str) -> Array:
        return run.walk(name, (run.days,), self.first, run.positive("volatility", self.volatility))


class ReportingDelay(ABC):
    """How a day's events are spread over delays. Its cells are shaped (day, delay)."""

    straight = False  # whether its coordinates leave the posterior no curved ridge

    @abstractmethod
    def build(self, frame: Frame, level: Level, reports: Array) -> Tensor:
        """The PyMC form of each cell's mean."""

    @abstractmethod
    def simulate(self, run: Run, level: Level) -> Array:
        """The NumPy form, for one draw."""

    def noise_start(self) -> dict[str, Any]:
        return {"start": 0.3}


@dataclass(frozen=True, eq=False)
class Nowcast:
    """Negative binomial counts by (date, delay). Those after the cut-off are NaN, and predicted.

    Args:
        reports: The triangle, with a row for every day and a column for each delay from 0.
        delay: A `TiltedDelay` or an `AdaptiveDelay`.
        level: The prior of the first day's log count.
        volatility: Of the log count from day to day.
        noise: The cells' coefficient of variation, beyond Poisson's.
    """

    reports: pd.DataFrame | xr.DataArray
    delay: ReportingDelay
    level: Normal = Normal(mean=3, sd=3)
    volatility: Uncertain = HalfNormal(sd=0.2)
    noise: Uncertain = HalfNormal(sd=0.5)

    def __post_init__(self) -> None:
        require_kind(self, "delay", ReportingDelay, "AdaptiveDelay()")
        _ = self.triangle

    @cached_property
    def triangle(self) -> xr.DataArray:
        given = self.reports.to_pandas() if isinstance(self.reports, xr.DataArray) else self.reports
        table = checked(given, "Nowcast, reports", whole=True).asfreq("D")
        if table.shape[1] < 2 or list(map(str, table)) != list(map(str, range(table.shape[1]))):
            raise InputError("Nowcast, reports: its columns must be the delays 0, 1, 2 and so on.")
        if len(lacking := table.index[table.isna().all(axis="columns")]):
            raise InputError(
                f"Nowcast, reports: {lacking[0]:%Y-%m-%d} has no counts. Give 0 where none came."
            )
        labels = {"date": table.index.to_numpy(), "delay": np.arange(table.shape[1])}
        return xr.DataArray(table.to_numpy(), labels, name="reports")

    def build(self) -> Model:
        """The PyMC form, as an ordinary `pm.Model`."""
        from epitide.parts.parameters import for_any_sampler

        return for_any_sampler(self.graph)

    def graph(self) -> Model:
        from epitide.parts.composition.frame import Frame
        from epitide.parts.counts import observe_counts
        from epitide.parts.parameters import new_model, notes

        reports = self.triangle.to_numpy()
        with new_model(xr.Dataset(coords=self.triangle.coords), {}) as model:
            notes().straight, frame = self.delay.straight, Frame(**self._cells())
            mean = self.delay.build(frame, Level(self.level, self.volatility), reports)
            expected = frame.record("expected", mean.sum(axis=1), "date")
            reported = (mean * frame.data(np.isfinite(reports))).sum(axis=1)
            frame.record("reported_share", reported / expected, "date")
            noise = frame.positive("noise", self.noise, **self.delay.noise_start())
            observe_counts(
                "reports", reports, mean, "negative_binomial", noise**2, dims=("date", "delay")
            )
        return model

    def replicate(self, rng: np.random.Generator, truth: Values) -> tuple[xr.DataArray, Values]:
        """A simulated triangle, and the truth behind it with its `log_likelihood`."""
        stated = {name: np.asarray(each, float)[..., None] for name, each in truth.items()}
        run = Run(**self._cells(), rng=rng, stated=stated)
        mean = self.delay.simulate(run, Level(self.level, self.volatility))
        law = count_law(mean, "negative_binomial", run.positive("noise", self.noise) ** 2)
        reports, fit = observed(self.triangle, law, rng)
        values = {name: each[..., 0] for name, each in run.drawn.items()} | truth
        return reports, values | {"expected": mean.sum(axis=1), "log_likelihood": fit}

    def _cells(self) -> dict[str, Any]:
        """A column for each delay, where other models have one for each region."""
        return Timeline.of(self.triangle.date, self.triangle.delay).as_arguments()


def guess(reports: Array) -> tuple[Array, Array]:
    """Each day's log count with no delay, and each delay's log count over that."""
    by_delay = np.log(np.nanmean(reports, axis=0) + 0.3)
    by_delay -= by_delay[0]
    scaled = np.nansum(reports, axis=1) / (np.isfinite(reports) @ np.exp(by_delay))
    return np.log(guesses.smooth_counts(scaled[:, None], 2))[:, 0], by_delay
