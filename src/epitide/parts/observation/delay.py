"""The time from one event to another, as from infection to admission."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import moments
from epitide.parts.priors import LogNormal
from epitide.parts.simulation import convolved

type Weights = Sequence[float] | Array

_LEAST_ERROR = 1e-3  # relative


@dataclass(frozen=True, eq=False)
class Delay:
    """Signals that begin with the same `Delay` share its parameters and its cost.

    Args:
        weights: That of k days is at place k, or in a Series at the label k. Seven rows, from
            Monday, give a delay for each weekday on which it starts.
        errors: The standard errors of its mean and of its sd, which then become log-normal
            parameters. Each weight is multiplied by the ratio of two gamma densities, with the new
            moments and with the old.
    """

    weights: Weights
    errors: tuple[float, float] = (0, 0)
    name: str = "delay"

    @cached_property
    def values(self) -> Array:
        weights = self.weights
        if isinstance(weights, pd.Series):
            if min(weights.index) < 0:
                raise ValueError("a negative delay")
            weights = weights.reindex(range(max(weights.index) + 1), fill_value=0)
        return np.asarray(weights, float)

    @property
    def average(self) -> Array:
        """Over the weekdays."""
        return self.values.reshape(-1, self.values.shape[-1]).mean(axis=0)

    def build(self, frame: Frame, name: str | None = None) -> Tensor:
        """The weights."""
        if not any(self.errors):
            return frame.data(self._by_day(frame))
        (mean, sd), days = moments(self.values), np.arange(len(self.values)).clip(0.25)
        new_mean, new_sd = (frame.parameter(*each) for each in self._priors(name).items())
        shape = (new_mean / new_sd) ** 2 - frame.data((mean / sd) ** 2)
        rate = new_mean / new_sd**2 - frame.data(mean / sd**2)
        tilt = shape * frame.data(np.log(days / mean)) - rate * frame.data(days - mean)
        tilted = frame.data(self.values) * tilt.exp()
        return tilted / tilted.sum()

    def simulate(self, run: Run, name: str | None = None) -> Array:
        """The weights, as (lag, 1, draw) if they are uncertain."""
        if not any(self.errors):
            return self._by_day(run)
        drawn = run.once(
            self, lambda: [run.parameter(*each) for each in self._priors(name).items()]
        )
        weights, days = self.values[:, None], np.arange(len(self.values)).clip(0.25)[:, None]

        def log_gamma(mean: Array | float, sd: Array | float) -> Array:
            return (mean / sd) ** 2 * np.log(days) - mean / sd**2 * days

        tilt = log_gamma(*drawn) - log_gamma(*moments(self.values))
        tilted = weights * np.exp(tilt - np.where(weights > 0, tilt, -np.inf).max(axis=0)).clip(
            max=1
        )
        return (tilted / tilted.sum(axis=0))[:, None]

    def applied(self, frame: Frame, series: Tensor) -> Tensor:
        """The PyMC form of a delayed series."""
        from epitide.kernels.convolution import convolve

        weights = frame.once(self, lambda: self.build(frame))
        return frame.once((self, series), lambda: convolve(series, weights))

    def delayed(self, run: Run, series: Array) -> Array:
        """The NumPy form."""
        weights = self.simulate(run)
        return convolved(series, weights[:, None] if any(self.errors) else weights)

    def _by_day(self, timeline: Timeline) -> Array:
        """By lag, or by (lag, day on which it starts, region) if weekdays differ."""
        return self.values if self.values.ndim == 1 else self.values.T[:, timeline.weekday]

    def _priors(self, name: str | None) -> dict[str, LogNormal]:
        return {
            f"{name or self.name}_{key}": LogNormal(median=each, sd=max(error / each, _LEAST_ERROR))
            for key, each, error in zip(
                ("mean", "sd"), moments(self.values), self.errors, strict=True
            )
        }


def as_delay(given: Weights | Delay, place: str) -> Delay:
    delay = given if isinstance(given, Delay) else Delay(given)
    try:
        values = delay.values
    except (TypeError, ValueError):
        values = np.zeros(0)
    shaped = values.ndim == 1 or (values.ndim == 2 and len(values) == 7 and not any(delay.errors))
    if not (
        shaped
        and (values >= 0).all()
        and values.sum() > 0
        and (isinstance(given, Delay) or values.sum(axis=-1).max() < 1.01)
    ):
        raise InputError(
            f"{place}: give the weight of 0 days, of 1 day and so on, which add up to at most 1, "
            "as parts.gamma_delay(mean, sd) does."
        )
    if any(delay.errors) and (np.count_nonzero(values) < 2 or min(delay.errors) < 0):
        raise InputError(f"{place}: an uncertain delay needs two weights, and errors from 0.")
    return delay
