"""The base of the signals: infections are delayed, multiplied by effects, and added up."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property, reduce
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
import xarray as xr
from scipy import signal, sparse

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts import guesses
from epitide.parts.composition.component import Effect, require_days
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.guess import Guess
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import mean_delay
from epitide.parts.infections.process import Infections
from epitide.parts.observation.delay import Delay, Weights, as_delay
from epitide.parts.observation.observations import Observations, checked, days_covered

_EARLY = 0.99  # of a delay's weight, which the days before the first value hold


@dataclass(frozen=True, eq=False)
class Signal(ABC):
    name: str
    values: pd.Series | pd.DataFrame | Observations
    _: KW_ONLY
    delay: Weights | Delay | Sequence[Weights | Delay | Effect] = (1.0,)
    effects: Sequence[Effect] = ()
    days: int | None = None
    prefix: str | None = None  # of its parameters' names; by default its own name and `_`
    whole: ClassVar[bool] = True
    adds_up: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if not (
            isinstance(self.effects, Sequence)
            and all(isinstance(each, Effect) for each in self.effects)
        ):
            raise InputError(
                f"{self.name}, effects: give a list of them, such as [parts.Weekday()]."
            )
        _ = self.steps, isinstance(self.values, Observations) or self.covers

    @cached_property
    def steps(self) -> list[Delay | Effect]:
        """From infection: delays, and any effects that act between them."""
        given: Any = self.delay
        chain = isinstance(given, list | tuple) and not all(map(np.isscalar, given))
        place = f"{self.name}, delay"
        return [
            each if isinstance(each, Effect) else as_delay(each, place)
            for each in (given if chain else [given])
        ]

    @cached_property
    def weights(self) -> Array:
        """Of the whole delay."""
        return reduce(
            np.convolve,
            [each.average for each in self.steps if isinstance(each, Delay)],
            np.ones(1),
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        return checked(self.values, self.name, whole=self.whole)

    @cached_property
    def covers(self) -> int:
        """The days that each of a user's values adds up."""
        if self.days is not None:
            require_days(self, days=self.days)
        if self.adds_up:
            return days_covered(self.table, self.days, self.name)
        if self.days not in (None, 1):
            raise InputError(f"{self.name}, days: each of its values is of one day. Leave it out.")
        _ = self.table
        return 1

    @property
    def every_effect(self) -> list[Effect]:
        return [each for each in (*self.steps, *self.effects) if isinstance(each, Effect)]

    @property
    def regions(self) -> list[str] | None:
        return list(self.table) if isinstance(self.values, pd.DataFrame) else None

    @property
    def reach(self) -> int:
        """The most days by which a value in a forecast follows its infections."""
        return len(self.weights) + (
            self.values.ahead if isinstance(self.values, Observations) else self.covers
        )

    def span(self) -> tuple[pd.Timestamp, pd.Timestamp]:
        """From the infections behind its first value to its last value."""
        lag = np.searchsorted(self.weights.cumsum(), _EARLY * self.weights.sum()) + self.covers - 1
        return self.table.index[0] - pd.Timedelta(days=int(lag)), self.table.index[-1]

    def observations(self, timeline: Timeline) -> Observations:
        if isinstance(self.values, Observations):
            return self.values
        table, dates = self.table, timeline.dates[: timeline.days]
        regions = list(timeline.regions or table.columns[:1])
        if (self.regions is None) != (timeline.regions is None) or not set(table) <= set(regions):
            raise InputError(
                f"{self.name}: its regions are not those of the first signal. Give a Series for "
                "each signal, or DataFrames whose columns are among the first one's."
            )
        if len(outside := table.index.difference(dates[self.covers - 1 :])):
            raise InputError(
                f"{self.name}: {outside[0]:%Y-%m-%d} is outside the model's dates, "
                f"{dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}. Leave such values out, or make a "
                "new RenewalModel."
            )
        daily = Observations.daily(table.reindex(dates, columns=regions).to_numpy(float))
        return replace(daily, covers=self.covers, ahead=self.covers)

    def observing(self, timeline: Timeline, values: Array) -> Self:
        return replace(
            self, values=replace(self.observations(timeline), values=values, bounds=None)
        )

    def by_date(self, timeline: Timeline, values: Array) -> xr.DataArray:
        """Values like its own, each on the last day that it covers."""
        daily = replace(self.observations(timeline), covers=1).spread(values, timeline)
        return xr.DataArray(daily, {"date": timeline.dates}, ("date", "region"))

    def guess(self, timeline: Timeline) -> Guess:
        """The smoothed values, moved back by the mean delay."""
        seen, total = self.observations(timeline), self.weights.sum()
        lag, daily = mean_delay(self.weights), self._infections_shown(timeline)
        infections = guesses.earlier(guesses.smooth_counts(daily, 3.5), lag) / total
        covered = np.isfinite(seen.spread(seen.values, timeline))
        counted = signal.lfilter(self.weights, 1, 1.0 * covered[::-1], axis=0)[::-1]
        shown = infections * np.nanmedian(self._usual(timeline, by_count=False))
        pull = np.sqrt(counted / (1 / shown + self.usual_variance))
        return Guess(infections, counted, pull, lag, timeline.generation_time)

    @property
    def usual_variance(self) -> float:
        """Of a day's log value, beyond Poisson's."""
        return 0.02

    def declare(self, frame: Frame) -> None:
        for effect in self.every_effect:
            effect.declare(frame.named(self.own_prefix + effect.prefix))

    def advance(self, run: Run) -> None:
        for effect in self.every_effect:
            effect.advance(run.named(self.own_prefix + effect.prefix))

    def build(self, frame: Frame, epidemic: Infections) -> None:
        """The PyMC form."""
        seen, shown = self.observations(frame), self._infections_shown(frame)
        guessed = np.isfinite(shown) * signal.lfilter(
            self.weights, 1, frame.guess.infections, axis=0
        )
        ratio = (np.nansum(shown, axis=0) + 1) / (guessed.sum(axis=0) + 1)
        frame = replace(frame, prefix=self.own_prefix, ratio=ratio, first_count=seen.first_day)
        self.observe(frame.at(seen.day), self.mean(frame, epidemic), seen)

    def mean(self, frame: Frame, epidemic: Infections) -> Tensor:
        frame, seen, series = (
            frame.named(self.own_prefix),
            self.observations(frame),
            epidemic.infections,
        )
        if (imported := self.imported_among(epidemic)) is not None and imported.any():
            series = series + frame.data(imported)
        for step in self.steps:
            series = (
                step.applied(frame, series)
                if isinstance(step, Delay)
                else frame.factor([step]).times(series)
            )
        if seen.are_daily:
            return frame.factor(self.effects).times(series)
        by_day = frame.factor([each for each in self.effects if not each.by_count])
        by_count = frame.at(seen.day).factor([each for each in self.effects if each.by_count])
        (before, by_day), (after, by_count) = by_day.apart_from_known(), by_count.apart_from_known()
        day, region = np.broadcast_arrays(seen.day, frame.region[:1])
        row, back = np.nonzero(
            np.arange(seen.lengths.max()) < seen.lengths.repeat(frame.width)[:, None]
        )
        cells = (day.ravel()[row] - back).clip(0) * frame.width + region.ravel()[row]
        sums = sparse.coo_array(
            (after[row] * before[cells], (row, cells)), (day.size, frame.day.size)
        )
        return by_count.times(frame.linear(sums, by_day.times(series), day.shape))

    def simulate(self, run: Run, epidemic: Infections[Array]) -> tuple[Array, float]:
        """New values wherever it has some, and their log likelihood."""
        seen = self.observations(run)
        run = replace(run, prefix=self.own_prefix, first_count=seen.first_day)
        law = self.law(
            run.at(seen.day), self.expected(run, epidemic, seen.day, seen.lengths), seen.lengths
        )
        drawn, kept = law.rvs((*seen.values.shape, 1), run.rng), np.isfinite(seen.values)
        return np.where(kept, drawn[..., 0], np.nan), self.log_density(law, drawn)[..., 0][
            kept
        ].sum()

    def forecast(self, run: Run, epidemic: Infections[Array], days: int) -> Array:
        """Its value on each of the next days, as (day, region, draw)."""
        run, day = run.named(self.own_prefix), run.days + np.arange(days)[:, None]
        covers = np.full(day.shape, self.observations(run).ahead)
        mean = self.expected(run, epidemic, day, covers)
        return self.law(run.at(day), mean, covers).rvs(mean.shape, run.rng)

    def expected(self, run: Run, epidemic: Infections[Array], day: Array, covers: Array) -> Array:
        """The NumPy form of the means of values that end on each `day`, and cover so many."""
        run = run.at(run.day[run.day[:, 0] <= day.max()])
        series, imported = epidemic.infections, self.imported_among(epidemic)
        series = (series if imported is None else series + imported)[: len(run.day)]
        for step in self.steps:
            series = (
                step.delayed(run, series)
                if isinstance(step, Delay)
                else series * run.factor([step])
            )
        run = run.at(run.day[run.day[:, 0] > (day - covers).min()])
        series = series[-len(run.day) :] * run.factor(
            [each for each in self.effects if not each.by_count]
        )
        last, region = day - run.day[0, 0], np.arange(run.width)
        total = sum(
            series[(last - back).clip(0), region] * (back < covers)[..., None]
            for back in range(covers.max())
        )
        return total * run.at(day).factor([each for each in self.effects if each.by_count])

    def imported_among(self, epidemic: Infections[Any]) -> Array | None:
        """Infections from outside that it sees as it sees the others."""
        return epidemic.imported

    @abstractmethod
    def observe(self, frame: Frame, mean: Tensor, seen: Observations) -> None:
        """Add the likelihood."""

    @abstractmethod
    def law(self, run: Run, mean: Array, covers: Array) -> Any:
        """The same distribution from SciPy."""

    @abstractmethod
    def log_density(self, law: Any, values: Array) -> Array: ...

    @property
    def own_prefix(self) -> str:
        return f"{self.name}_" if self.prefix is None else self.prefix

    def _usual(self, timeline: Timeline, *, by_count: bool) -> Array:
        factors = [each.usual(timeline) for each in self.every_effect if each.by_count == by_count]
        return reduce(np.multiply, factors, np.ones(timeline.day.shape))

    def _infections_shown(self, timeline: Timeline) -> Array:
        """The delayed infections that would give each day's values under the usual effects."""
        seen = self.observations(timeline)
        rates = seen.values / self._usual(timeline.at(seen.day), by_count=True) / seen.lengths
        return seen.spread(rates, timeline) / self._usual(timeline, by_count=False)
