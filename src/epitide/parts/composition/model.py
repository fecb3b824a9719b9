"""The one renewal model, which composes transmission, infections and signals."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError, nearest
from epitide.parts.composition.component import Term
from epitide.parts.composition.fitted import posterior_of
from epitide.parts.composition.forms import Frame, Model, Starts
from epitide.parts.composition.guess import Guess
from epitide.parts.composition.run import Run
from epitide.parts.composition.timeline import Timeline
from epitide.parts.infections.process import InfectionProcess
from epitide.parts.observation.signal import Signal
from epitide.parts.simulation import Values
from epitide.parts.transmission.covariates import Covariates
from epitide.settings import Count, Natural, NotNegative, Strict, validated

type Seed = int | np.random.Generator

_FEWEST_SEEDS = 0.2  # infections a day
_MOST_DAYS_TOGETHER = 1000  # over all regions; up to here, one dense preconditioner mixes better


class _Forecast(Strict):
    days: Count
    measures: dict[str, float]
    r_factor: NotNegative
    paths: Natural


@dataclass(frozen=True)
class Tuning:
    """A preset's own guess and starts. They are dropped if one of the components is replaced."""

    tuned: Callable[[Guess], tuple[Guess, Starts]]
    components: Sequence[Term | InfectionProcess]


@dataclass(frozen=True, eq=False)
class RenewalModel:
    """Infections by the renewal equation, seen through any number of signals.

    Args:
        transmission: Terms whose factors multiply to R.
        infections: How R turns earlier infections into new ones.
        signals: What is observed. The first gives the regions, and the first guess of infections.
    """

    transmission: Sequence[Term]
    infections: InfectionProcess
    signals: Sequence[Signal]
    calendar: Timeline | None = field(default=None, repr=False)  # by default, the signals' own
    tuning: Tuning | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        _require("transmission", self.transmission, Term, "parts.RandomWalk()")
        _require("infections", [self.infections], InfectionProcess, "parts.KnotRenewal(weights)")
        _require("signals", self.signals, Signal, "parts.Counts('cases', series)")
        names = ["r", "infections", *(each.name for each in self.signals)]
        if len(set(names)) < len(names):
            raise InputError(
                f"RenewalModel, signals: the names {', '.join(names)} must all differ. Rename one."
            )
        _ = self.timeline

    @cached_property
    def timeline(self) -> Timeline:
        calendar = self.calendar or self._calendar_of_signals()
        first = calendar.first_infections or self._first_infections
        return replace(calendar, generation_time=self.infections.weights, first_infections=first)

    def build(self) -> Model:
        """The PyMC form, as an ordinary `pm.Model`."""
        from epitide.parts.parameters import for_any_sampler

        return for_any_sampler(self.graph)

    def simulate(self, seed: Seed = 1, **parameters: float | Sequence[float]) -> xr.Dataset:
        """One epidemic on the model's dates, with R, infections and each signal.

        Parameters that are not given by name are drawn from their priors.
        """
        values, truth = self.replicate(np.random.default_rng(seed), parameters, strict=True)
        timeline, dims = self.timeline, ("date", "region")
        found = {
            name: xr.DataArray(np.reshape(truth[name], (-1, timeline.width)), dims=dims)
            for name in ("r", "infections")
        }
        found = {k: v.assign_coords(date=timeline.dates[-len(v) :]) for k, v in found.items()}
        found |= {each.name: each.by_date(timeline, values[each.name]) for each in self.signals}
        return self._labelled(
            xr.Dataset(dict(zip(found, xr.align(*found.values(), join="outer"), strict=True)))
        )

    def forecast(
        self,
        fit: xr.DataTree | xr.Dataset,
        days: int,
        *,
        measures: Mapping[str, float] | None = None,
        r_factor: float = 1.0,
        seed: Seed = 1,
        paths: int = 0,
    ) -> xr.Dataset:
        """R, infections and each signal on the next `days` days, for each draw of a fit.

        Args:
            fit: Of this model, or its posterior.
            days: How far to forecast.
            measures: New values of interventions or covariates, from the first of those days.
            r_factor: R is multiplied by it on those days.
            seed: Of the random numbers.
            paths: The fewest trajectories, for which each draw is continued several times.
        """
        posterior = posterior_of(fit, self.graph())
        return self.continued(posterior, days, seed, measures, r_factor, paths)

    def continued(
        self,
        posterior: xr.Dataset,
        days: int,
        seed: Seed,
        measures: Mapping[str, float] | None = None,
        r_factor: float = 1.0,
        paths: int = 0,
    ) -> xr.Dataset:
        """The forecast from a posterior that is known to be this model's."""
        given = {"days": days, "measures": measures or {}, "r_factor": r_factor, "paths": paths}
        run = self._onwards(posterior, validated(_Forecast, given, "forecast"), seed)
        r = run.factor(self.transmission)
        r[run.new.start :] *= r_factor
        epidemic = self.infections.simulate(run.named(self.infections.prefix), r)
        wanted = slice(run.new.start, run.new.start + days)
        ahead = {"r": epidemic.r[wanted], "infections": epidemic.infections[wanted]}
        for signal in self.signals:
            signal.advance(run)
        ahead |= {each.name: each.forecast(run, epidemic, days) for each in self.signals}
        shape, dims = (
            (days, run.width, posterior.sizes["chain"], -1),
            ("date", "region", "chain", "draw"),
        )
        draws = {name: (dims, values.reshape(shape)) for name, values in ahead.items()}
        found = xr.Dataset(draws, {"date": run.dates[run.days :][:days]})
        return self._labelled(found.transpose("chain", "draw", ...))

    def scenarios(
        self,
        fit: xr.DataTree | xr.Dataset,
        days: int,
        scenarios: Mapping[str, float | Mapping[str, float]],
        *,
        seed: int = 1,
    ) -> xr.Dataset:
        """A forecast for each scenario, which is a factor on R or new values of measures.

        All share their random transmission and infections, so they differ by the scenario alone.
        """
        if not (isinstance(scenarios, Mapping) and scenarios):
            raise InputError(
                "scenarios: give them by name, as in {'same': 1, 'a fifth less': 0.8}."
            )
        posterior = posterior_of(fit, self.graph())
        found = [
            self.continued(posterior, days, seed, each)
            if isinstance(each, Mapping)
            else self.continued(posterior, days, seed, r_factor=each)
            for each in scenarios.values()
        ]
        return xr.concat(found, pd.Index(list(scenarios), name="scenario"))

    def graph(self) -> Model:
        """The PyMC form with its numbers as run-time data, which our own compiler takes."""
        from epitide.parts.composition.frame import Frame
        from epitide.parts.parameters import new_model, notes

        timeline, guess, starts = self.timeline, self._guess(), dict[str, Any]()
        own = {*map(id, (*self.transmission, self.infections))}
        if self.tuning and own >= {*map(id, self.tuning.components)}:
            guess, starts = self.tuning.tuned(guess)
        coords = {"date": timeline.dates, timeline.region_dim: list(timeline.regions or ["all"])}
        with new_model(xr.Dataset(coords={**timeline.coords, **coords}), starts) as model:
            large = timeline.width > 1 and timeline.day.size > _MOST_DAYS_TOGETHER
            notes().straight = self.infections.straight
            if timeline.regions and self.infections.noisy and (large or self.infections.straight):
                notes().apart = "region"
            self.declare(Frame(**timeline.as_arguments(), first_guess=guess))
        return model

    def declare(self, frame: Frame) -> None:
        """Add every component to the model that is being built."""
        factor = self._from_first_count(frame).factor(self.transmission)
        epidemic = self.infections.build(frame.named(self.infections.prefix), factor)
        places = np.arange(frame.day.size).reshape(frame.day.shape)
        places = places if frame.regions else places[:, 0]
        r_date = (
            frame.dim("r_date", frame.dates[frame.first_r :].to_numpy())
            if frame.first_r
            else "date"
        )
        frame.record(
            "r", frame.take(epidemic.r, places[frame.first_r :]), (r_date, *frame.by_region)
        )
        infections = epidemic.infections if frame.regions else epidemic.infections[:, 0]
        frame.record("infections", infections, ("date", *frame.by_region))
        for signal in self.signals:
            signal.declare(frame)
        for signal in self.signals:
            signal.build(frame, epidemic)

    def replicate(
        self,
        rng: np.random.Generator,
        truth: Mapping[str, object] | None = None,
        *,
        strict: bool = False,
    ) -> tuple[dict[str, Array], Values]:
        """Each signal's simulated values, and the truth behind them with its `log_likelihood`."""
        stated = {name: np.asarray(each, float)[..., None] for name, each in (truth or {}).items()}
        run = Run(**self.timeline.as_arguments(), rng=rng, stated=stated)
        r = self._from_first_count(run).factor(self.transmission)
        epidemic = self.infections.simulate(run.named(self.infections.prefix), r)
        for signal in self.signals:
            signal.advance(run)
        found = {each.name: each.simulate(run, epidemic) for each in self.signals}
        known = [name for name in run.made if isinstance(name, str)]
        for name in set(stated if strict else ()) - set(known):
            raise InputError(f"simulate: there is no parameter '{name}'. {nearest(name, known)}")
        every = (
            run.drawn | stated | {"r": epidemic.r[run.first_r :], "infections": epidemic.infections}
        )
        values = {k: v[..., 0] if run.regions else v.squeeze() for k, v in every.items()}
        values |= {"log_likelihood": sum(each[1] for each in found.values())}
        return {name: each[0] for name, each in found.items()}, values

    def observing(self, values: Mapping[str, Array]) -> Self:
        """The same model and priors, with these values in place of the signals' own."""
        signals = [each.observing(self.timeline, values[each.name]) for each in self.signals]
        return replace(self, signals=signals, calendar=self.timeline, tuning=None)

    def _onwards(self, posterior: xr.Dataset, asked: _Forecast, seed: Seed) -> Run:
        """From as many fitted days as the generation time and the delays reach back."""
        timeline = self.timeline
        names = [
            n for each in self.transmission if isinstance(each, Covariates) for n in each.names
        ]
        for name in asked.measures.keys() - set(names):
            hint = nearest(name, names) if names else "Give a factor on R instead."
            raise InputError(f"A scenario sets the unknown measure '{name}'. {hint}")
        terms = [*self.transmission, *(e for each in self.signals for e in each.every_effect)]
        stride = math.lcm(self.infections.knot_days, *(each.knot_days for each in terms))
        days = timeline.days + stride * math.ceil(asked.days / stride)
        memory = len(timeline.generation_time) + max(each.reach for each in self.signals) + 7
        samples = posterior.sizes["chain"] * posterior.sizes["draw"]
        repeats = max(math.ceil(asked.paths / samples), 1)
        stated = {
            str(name): np.moveaxis(each.to_numpy().reshape(samples, *each.shape[2:]), 0, -1)
            for name, each in posterior.items()
        }
        longer = timeline.as_arguments() | {"dates": pd.date_range(timeline.dates[0], periods=days)}
        longer |= {"draws": samples * repeats, "repeats": repeats, "measures": asked.measures}
        run = Run(**longer, rng=np.random.default_rng(seed), stated=stated)
        return run.at(np.arange(max(timeline.days - memory, 0), days)[:, None])

    def _from_first_count[T: Timeline](self, timeline: T) -> T:
        firsts = {each.observations(timeline).first_day for each in self.signals}
        return replace(
            timeline, first_count=min((d for d in firsts if d is not None), default=None)
        )

    def _labelled(self, found: xr.Dataset) -> xr.Dataset:
        regions = self.timeline.regions
        return found.assign_coords(region=list(regions)) if regions else found.isel(region=0)

    def _guess(self) -> Guess:
        return self.infections.guess(self.timeline, self.signals[0].guess(self.timeline))

    def _first_infections(self) -> Array:
        guess = self.signals[0].guess(self.timeline).infections
        return guess[self.timeline.start, np.arange(guess.shape[1])].clip(_FEWEST_SEEDS)

    def _calendar_of_signals(self) -> Timeline:
        """It begins early enough to hold the infections behind the first values, and seeds."""
        spans = [each.span() for each in self.signals]
        seeding = self.infections.seed_days
        first = min(each[0] for each in spans) - pd.Timedelta(days=seeding)
        dates = pd.date_range(first, max(each[1] for each in spans), unit="ns")
        return Timeline.of(dates, self.signals[0].regions, first_r=seeding)


def _require(key: str, given: object, kind: type, example: str) -> None:
    if not (
        isinstance(given, Sequence) and given and all(isinstance(each, kind) for each in given)
    ):
        wanted = "one process" if key == "infections" else "a list of one or more components"
        raise InputError(f"RenewalModel, {key}: give {wanted}, such as {example}.")
