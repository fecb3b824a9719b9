"""How prevention changes R and the generation time (Favero, Scalia Tomba and Britton 2022).

A case infects others at the rate C(t) h(X2 t). Its contacts C drop at the first of onset, a
positive screening test and being traced. Its pace X2 is log-normal, and also brings onset forward.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy import stats

from epitide.arrays import Array
from epitide.estimators.growth import growth_rate, reproduction_number
from epitide.estimators.settings import Gamma, Scenario
from epitide.parts.delays import mean_delay

STEP = 0.05  # days

_PACES = 16  # nodes of Gauss-Hermite quadrature


@dataclass(frozen=True)
class Infectivity:
    """The mean number of `infections` by a case in each `STEP` since its own: beta(t) dt."""

    infections: Array

    @property
    def days(self) -> Array:
        return STEP * np.arange(len(self.infections))

    @property
    def r(self) -> float:
        return float(self.infections.sum())

    @property
    def generation_time(self) -> Array:
        return self.infections / self.r

    @property
    def mean_generation_time(self) -> float:
        return STEP * mean_delay(self.infections)


def infectivity(scenario: Scenario) -> Infectivity:
    """The expected infectivity, beta(t) = E[C(t) X(t)]."""
    nodes, weights = hermegauss(_PACES)
    pace = np.exp(scenario.pace_sd * nodes)[:, None]
    curve = _distribution(scenario.infectiousness)
    days = np.arange(0, curve.isf(1e-7) * np.exp(3 * scenario.pace_sd), STEP)
    edges = np.append(days, days[-1] + STEP) - STEP / 2
    infectiousness = np.diff(curve.cdf(pace * edges)) / pace

    onset = (1 - scenario.asymptomatic) * _distribution(scenario.incubation).cdf(pace * days)
    traced = scenario.traced * _distribution(scenario.tracing_delay).cdf(days)
    undetected = (1 - onset) * np.exp(-scenario.screening_rate * days) * (1 - traced)
    contacts = scenario.contacts * (undetected + scenario.contacts_once_detected * (1 - undetected))
    risk = scenario.potential * scenario.transmission * infectiousness
    return Infectivity(np.average(contacts * risk, axis=0, weights=weights))


def stale_r(r: Array | float, now: Infectivity, before: Infectivity) -> Array:
    """What a true `r` is read as, if its growth is converted with the generation time `before`."""
    return reproduction_number(growth_rate(r, now.generation_time), before.generation_time)


def _distribution(gamma: Gamma) -> stats.rv_continuous:
    return stats.gamma(gamma.shape, scale=gamma.scale)
