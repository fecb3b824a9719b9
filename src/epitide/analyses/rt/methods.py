"""The methods of `epitide rt`, with all that tells them apart."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt import cori
from epitide.analyses.rt.options import Lags, Options
from epitide.analyses.rt.support import support
from epitide.arrays import Array
from epitide.errors import InputError
from epitide.inference.draws import log
from epitide.inference.settings import Sampler
from epitide.models.monitor import mixture
from epitide.models.monitor.settings import Monitor
from epitide.models.renewal.data import assemble
from epitide.models.renewal.guesses import earlier_infections
from epitide.models.renewal.preset import Preset
from epitide.models.renewal.settings import Renewal
from epitide.models.view import View
from epitide.monitoring.settings import DELAYS, Dynamics
from epitide.parts.delays import mean_delay
from epitide.settings import merged, validated

_SHORTEST_SMOOTHED = 21
_FEWEST = 5  # on a usual day; STL works on logarithms, and flattens counts that are mostly zero
_LONG = 200  # days
_FROM_FLAGS = {"family", "method", "generation_time", "delay"}


def _raw_data(series: pd.DataFrame, spec: Renewal) -> xr.Dataset:
    return assemble({"cases": series}, spec, View())


def _exact_data(series: pd.DataFrame, spec: Renewal) -> xr.Dataset:
    daily = (series.first_date == series.last_date).all()
    plenty = series["count"].count() >= _SHORTEST_SMOOTHED and series["count"].median() >= _FEWEST
    data = assemble({"cases": series}, spec, View(smoothing="stl" if daily and plenty else "none"))
    # This sampler's seeds have a known mean, so take that from the first weeks' trend.
    data["seed_mean"] = max(earlier_infections(data)[: len(data.generation_lag)].mean(), 0.2)
    return data


def _sample(
    data: xr.Dataset, spec: Any, sampler: Sampler, seed: int, name: str, cores: int
) -> xr.DataTree:
    from epitide.models.fitting import fit  # slow to import

    log.info("%s: fitting %d counts", name, len(data.report_date))
    return fit(data, spec, sampler, seed, name, cores)


@dataclass(frozen=True, kw_only=True)
class Method[Spec: Monitor | Renewal](ABC):
    """How one method specifies its model, fits it and forecasts from it."""

    sampler: Sampler
    fit: Callable[[xr.Dataset, Spec, Sampler, int, str, int], xr.DataTree] = _sample
    support: Callable[[xr.Dataset, Array], Array] = support
    models_delay: bool = True  # if not, its estimates are moved back by the mean delay
    notes: tuple[str, ...] = ()
    success: str = "The fit converged."

    @abstractmethod
    def specification(self, options: Options, lags: Lags, place: str) -> Spec:
        """`place` is where the options were given."""

    @abstractmethod
    def settable(self, spec: Spec) -> dict[str, Any]:
        """What `model` must hold to give this specification again."""

    @abstractmethod
    def predict(
        self, fit: xr.DataTree, spec: Spec, days: int, rng: np.random.Generator
    ) -> xr.Dataset:
        """Each draw's path over the coming days."""

    def sampler_for(self, days: int, pooled: bool) -> Sampler:
        """The default for a fit of so many days."""
        # The narrow priors of a pooled region make each draw worth more.
        return self.sampler.updated(warmup=150, draws=200) if pooled else self.sampler


class MonitorMethod(Method[Monitor]):
    """The monitoring model, whose counts are screened before the fit."""

    def specification(self, options: Options, lags: Lags, place: str) -> Monitor:
        validated(Dynamics, options.model, f"{place}, model")
        given = dict(options.model)
        for name in DELAYS:
            lag = getattr(lags, name)
            given |= {name: tuple(lag.weights), f"{name}_errors": lag.errors}
        given |= {"reporting_changes": options.reporting_change or ()}
        return Monitor(**given, screen=options.screen, unreliable=options.unreliable_days)

    def settable(self, spec: Monitor) -> dict[str, Any]:
        return spec.model_dump(mode="json", include=set(Dynamics.model_fields) - _FROM_FLAGS)

    def predict(
        self, fit: xr.DataTree, spec: Monitor, days: int, rng: np.random.Generator
    ) -> xr.Dataset:
        return mixture.predict(fit, spec, days, rng)

    def sampler_for(self, days: int, pooled: bool) -> Sampler:
        if days > _LONG:  # more to adapt to, and often an outbreak's start
            return self.sampler.updated(warmup=450, thin=2)
        return super().sampler_for(days, pooled)


@dataclass(frozen=True, kw_only=True)
class RenewalMethod(Method[Renewal]):
    """The paper's renewal model with some `changes`, fitted to the counts as they are given."""

    changes: dict[str, Any]
    data: Callable[[pd.DataFrame, Renewal], xr.Dataset] = _raw_data

    def specification(self, options: Options, lags: Lags, place: str) -> Renewal:
        shared = {
            "generation_time": tuple(lags.generation_time.weights),
            "delay": tuple(lags.delay.weights) if self.models_delay else (1.0,),
            "first_sd": 0.5,
            "step_sd": {"sd": 0.1},
            "imports": 0.02,
            "burn_in": round(2 * mean_delay(lags.generation_time.weights)),
        }
        for key in _FROM_FLAGS & options.model.keys():
            raise InputError(f"{place}, model: '{key}' does not belong here. Move it to the top.")
        return validated(Renewal, merged(shared | self.changes, options.model), f"{place}, model")

    def settable(self, spec: Renewal) -> dict[str, Any]:
        return spec.model_dump(mode="json", include=set(Renewal.model_fields) - _FROM_FLAGS)

    def predict(
        self, fit: xr.DataTree, spec: Renewal, days: int, rng: np.random.Generator
    ) -> xr.Dataset:
        data = fit.constant_data.to_dataset()
        return Preset(spec).forecast(fit.posterior.to_dataset(), data, days, rng)


METHODS: dict[str, Method[Any]] = {
    "nuts": MonitorMethod(
        sampler=Sampler(warmup=180, draws=250, target_accept=0.8, time_limit=600)
    ),
    "walk": RenewalMethod(
        sampler=Sampler(target_accept=0.9, thin=2),
        changes={"method": "nuts", "seed_sd": 2, "weekday_sd": 0.4, "noise": {"sd": 0.3}},
    ),
    "exact": RenewalMethod(
        sampler=Sampler(warmup=60, draws=400),
        changes={"method": "exact"},
        data=_exact_data,
        notes=(
            f"The exact sampler fits smoothed counts if there are {_SHORTEST_SMOOTHED} or more "
            f"with a median of {_FEWEST} or more, and its intervals then leave out their noise.",
        ),
    ),
    "cori": RenewalMethod(
        sampler=Sampler(draws=1000),
        changes={"method": "nuts", "step_sd": 1e-9, "imports": 0},  # its forecast holds R still
        data=cori.daily_data,
        fit=cori.fit,
        support=cori.support,
        models_delay=False,
        notes=(
            "Cori's R is that of the week up to each day, moved back by the mean delay. It "
            "allows only Poisson noise, and its forecast holds R at its last value.",
        ),
        success="Cori's estimate is a formula, so nothing had to converge.",
    ),
}
