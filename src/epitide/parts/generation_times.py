"""Generation times for a daily model, in which nobody infects others on the day of infection.

Moving the first hours to day 1 lengthens a generation time, so the same growth gives too high an
R. These weights keep the Euler-Lotka relation, R E[exp(-growth G)] = 1, and with it the mean.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from epitide.arrays import Array

R_VALUES = np.array([0.6, 0.8, 0.98, 1.02, 1.4, 2, 3])  # at which the relation is kept

_TOLERANCE = np.array([0.2, 0.04, 1e-3, 1e-3, 0.04, 0.06, 0.2])  # how each error is penalised
_CLOSE = np.array([0.03, *[0.015] * 5, 0.035])  # errors in log R that need no mending


@dataclass(frozen=True)
class Relation:
    """The growth rate at each of `R_VALUES`."""

    growth: Array

    @classmethod
    def of_gamma(cls, mean: float, sd: float) -> "Relation":
        scale, if_fixed = sd**2 / mean, np.log(R_VALUES) / mean
        return cls(np.expm1(if_fixed * scale) / scale if scale else if_fixed)

    @classmethod
    def of_weights(cls, weights: Array) -> "Relation":
        """From day 0. Its weight must be under a third, or no growth rate gives an R of 3."""

        def excess(growth: float, r: float) -> float:
            return float(
                np.log(r) + special.logsumexp(-growth * np.arange(len(weights)), b=weights)
            )

        return cls(np.array([optimize.brentq(excess, -5, 50, (r,)) for r in R_VALUES]))

    def errors(self, weights: Array) -> Array:
        """Of log R, if these weights turn each growth rate into R."""
        discounts = -np.outer(self.growth, np.arange(len(weights)))
        return -special.logsumexp(discounts, b=weights, axis=1) - np.log(R_VALUES)

    def holds_for(self, weights: Array) -> bool:
        return bool((np.abs(self.errors(weights)) <= _CLOSE).all())

    def kept_by(self, weights: Array) -> Array:
        """The nearest weights from day 1, in relative entropy, that nearly keep the relation."""
        start = np.append(weights[:2].sum(), weights[2:])
        days = np.flatnonzero(start > 0) + 1
        logs = np.log(start[days - 1])
        misses = R_VALUES[:, None] * np.exp(-np.outer(self.growth, days).clip(-30)) - 1
        misses /= _TOLERANCE[:, None]

        def tilted(tilt: Array) -> Array:
            return np.asarray(special.softmax(logs + tilt @ misses))

        def dual(tilt: Array) -> tuple[float, Array]:
            value = special.logsumexp(logs + tilt @ misses) + tilt @ tilt / 2
            return float(value), misses @ tilted(tilt) + tilt

        def curvature(tilt: Array) -> Array:
            centred = misses - (misses @ tilted(tilt))[:, None]
            return centred * tilted(tilt) @ centred.T + np.eye(len(tilt))

        best = optimize.minimize(dual, 0 * R_VALUES, jac=True, hess=curvature, method="trust-exact")
        return np.bincount(days, tilted(best.x))
