"""What other regions and earlier years say of a region's log R, before it is fitted.

Log R is a season, plus a course that all regions have in common, plus a region's own. Weekly growth
of the counts measures it, with an error that is nearly Gaussian. That gives each region the
posterior of season and common course from all the *other* regions, which is its prior in the
hierarchical model. So each is fitted alone, at a cost that grows with their number and no faster.
A region with no others learns the season from its own history.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize, special, stats

from epitide.arrays import Array
from epitide.estimators.growth import reproduction_number
from epitide.models.monitor.history import History, daily_rates
from epitide.models.monitor.settings import WEEKLY, Monitor, Priors
from epitide.parts.delays import moments, weights_of

LONGEST_FORECAST = 365  # days
_YEAR, _HARMONICS = 365.25, np.arange(1, 4)
_SEASONAL_WEEKS = 56  # of counts, so that the weeks ahead have been seen once
_BLOCK, _MOST_BLOCKS = 26, 8  # weeks; a region's own course is independent between blocks
_UNKNOWN = 1e4  # the variance of a missing week's log count
_SEASON = stats.norm(np.log(0.04), 1)  # the log sd of the first harmonic's coefficients


@dataclass(frozen=True)
class Baseline:
    """A Gaussian path on weekly `days`, and the priors of a region's departure from it."""

    days: Array
    mean: Array
    spread: Array  # (day, factor): times its transpose, the covariance
    priors: Priors


def baselines(histories: list[History], spec: Monitor, since: float = -np.inf) -> list[Baseline]:
    """One for each region, from the day `since` on. Empty if there is nothing to learn from."""
    weeks = [len(np.unique(_used_days(each) // 7)) for each in histories]
    seasonal, pooled = spec.season and max(weeks) >= _SEASONAL_WEEKS, len(histories) > 1
    if not (seasonal or pooled):
        return []
    growth = _Growth(histories, spec, seasonal, pooled)
    best = optimize.minimize(
        growth.loss, growth.start, method="L-BFGS-B", bounds=growth.bounds, options={"ftol": 1e-6}
    ).x
    basis, inverses = growth.basis(best), np.linalg.inv(growth.own_covariances(best))
    seen = growth.response @ basis
    precision, pull = _information(inverses, growth.values, seen)
    priors = _narrowed(spec.priors, _natural(best[:3])) if pooled else spec.priors
    kept, found = growth.nodes >= since, []
    for region in range(len(histories)):
        own = _information(inverses[[region]], growth.values[[region]], seen) if pooled else (0, 0)
        root = np.linalg.cholesky(np.eye(len(pull)) + precision - own[0])
        spread = linalg.solve_triangular(root, basis[kept].T, lower=True).T
        mean = spread @ linalg.solve_triangular(root, pull - own[1], lower=True)
        spread = np.linalg.qr(spread.T, mode="r").T
        found.append(Baseline(growth.nodes[kept], mean, spread, priors))
    return found


def _used_days(history: History) -> Array:
    reports = history.streams["cases"].reports
    return reports.last_day[reports.used].to_numpy()


class _Growth:
    """Log R as weekly growth measures it. Its parameters are those of `_natural`, for the own and
    then any common course, and last any season's log sd."""

    def __init__(
        self, histories: list[History], spec: Monitor, seasonal: bool, pooled: bool
    ) -> None:
        self.seasonal, self.pooled, self.priors = seasonal, pooled, spec.priors
        first = min(each.streams["cases"].reports.first_day.min() for each in histories)
        last = max(each.last_day for each in histories)
        weeks = _BLOCK * min(-(-(last - first) // (7 * _BLOCK)), _MOST_BLOCKS)
        days = last - np.arange(7 * weeks + 7)[::-1]
        generation_time = weights_of(spec.generation_time)
        measured = [_measured(each, days, generation_time) for each in histories]
        self.values, self.errors = (np.array(each) for each in zip(*measured, strict=True))

        lag, sd = moments(weights_of(spec.delay))
        centres = days[7::7] - lag + moments(generation_time)[0] / 2
        earliest = min(first, days[0]) - lag - 4 * sd - 28
        self.nodes = np.arange(last + 7 * (LONGEST_FORECAST // 7 + 3), earliest, -7)[::-1]
        distance = (centres[:, None] - self.nodes) ** 2 / (sd**2 + 49 / 3)
        self.response = special.softmax(-distance / 2, axis=1)
        volatility, momentum, reversion = (getattr(spec.priors, name) for name in WEEKLY)
        usual = np.log([volatility.median, momentum.a / momentum.b, reversion.a / reversion.b])
        self.start = np.concatenate([usual] * (1 + pooled) + [[_SEASON.mean()]] * seasonal)
        self.bounds = [(-5.5, 0), (-3, 2), (-5, 1)] * (1 + pooled) + [(-7, 0)] * seasonal

    def basis(self, parameters: Array) -> Array:
        """(node, factor): the season and the common course, from standard normal factors."""
        parts = []
        if self.seasonal:
            angles = 2 * np.pi * np.outer(self.nodes / _YEAR, _HARMONICS)
            sds = np.exp(parameters[-1]) / np.sqrt(_HARMONICS)
            parts += [np.sin(angles) * sds, np.cos(angles) * sds]
        if self.pooled:
            covariance = _covariance(*_natural(parameters[3:6]), len(self.nodes))
            parts.append(np.linalg.cholesky(covariance))
        return np.hstack(parts)

    def own_covariances(self, parameters: Array) -> Array:
        block = self.response[-_BLOCK:]
        block = block[:, block.max(axis=0) > 1e-9]
        return (
            self.errors + block @ _covariance(*_natural(parameters[:3]), block.shape[1]) @ block.T
        )

    def loss(self, parameters: Array) -> float:
        """Minus the log posterior, with all paths integrated out."""
        covariances = self.own_covariances(parameters)
        inverses, seen = np.linalg.inv(covariances), self.response @ self.basis(parameters)
        precision, pull = _information(inverses, self.values, seen)
        root = np.linalg.cholesky(np.eye(len(pull)) + precision)
        white = linalg.solve_triangular(root, pull, lower=True)
        misfit = np.einsum("rbi,rbij,rbj", self.values, inverses, self.values) - white @ white
        volume = np.linalg.slogdet(covariances)[1].sum() + 2 * np.log(root.diagonal()).sum()
        return float((misfit + volume) / 2 - self._log_prior(parameters))

    def _log_prior(self, parameters: Array) -> float:
        total = -(((parameters[-1] - _SEASON.mean()) / _SEASON.std()) ** 2) / 2 * self.seasonal
        volatility = self.priors.volatility
        for course in parameters[: 3 + 3 * self.pooled].reshape(-1, 3):
            total -= ((course[0] - np.log(volatility.median)) / (2 * volatility.sd)) ** 2 / 2
            for logit, prior in zip(
                course[1:], (self.priors.momentum, self.priors.reversion), strict=True
            ):
                total += prior.a * logit - (prior.a + prior.b) * np.logaddexp(0, logit)
        return total


def _measured(history: History, days: Array, generation_time: Array) -> tuple[Array, Array]:
    """Log R from each week's counts over those of the week before, and its errors, by block."""
    stream = history.streams["cases"]
    reports, scale = stream.reports, moments(generation_time)[0] / 7
    doubt = reports.noise**2 * stream.step / 7 + reports.share_sd**2 + reports.excused / 7
    rates, imported, doubts = (
        daily_rates(reports, each, days).reshape(-1, 7)
        for each in (reports["count"], reports.imported, doubt * reports.exposure)
    )
    seen = np.isfinite(rates).sum(axis=1)
    totals, imported, doubts = (
        np.nansum(each, axis=1) / seen.clip(1) for each in (7 * rates, 7 * imported, doubts)
    )
    variance = np.where(seen >= 4, (1 / (totals + 0.5) + doubts) * 7 / seen.clip(1), _UNKNOWN)
    known = (seen[1:] >= 4) & (seen[:-1] >= 4)
    growth = np.diff(np.log(totals + 0.5)).clip(-2, 2) / 7
    local = ((totals - imported + 0.5) / (totals + 0.5))[1:]
    values = known * np.log(reproduction_number(growth, generation_time) * local)
    before, after = (
        scale**2 * each.reshape(-1, _BLOCK, 1) for each in (variance[:-1], variance[1:])
    )
    chance = (1 / (totals - imported + 0.5)[1:] + _UNKNOWN * ~known).reshape(-1, _BLOCK, 1)
    shared = after * np.eye(_BLOCK, k=1)
    errors = (before + after + chance) * np.eye(_BLOCK) - shared - shared.transpose(0, 2, 1)
    return values.reshape(-1, _BLOCK), errors


def _information(inverses: Array, values: Array, seen: Array) -> tuple[Array, Array]:
    """What these regions add to the factors' precision, and to their precision times mean."""
    pull = np.einsum("rbij,rbj->bi", inverses, values).ravel()
    weighted = inverses.sum(axis=0) @ seen.reshape(-1, _BLOCK, seen.shape[1])
    return seen.T @ weighted.reshape(seen.shape), pull @ seen


def _natural(parameters: Array) -> tuple[float, float, float]:
    """The volatility, the momentum and the reversion."""
    return np.exp(parameters[0]), special.expit(parameters[1]), special.expit(parameters[2])


def _covariance(volatility: float, momentum: float, reversion: float, weeks: int) -> Array:
    """Of a stationary course, by the Yule-Walker equations."""
    weight = 1 - reversion + momentum
    correlation = [1.0, weight / (1 + momentum)]
    while len(correlation) < weeks:
        correlation.append(weight * correlation[-1] - momentum * correlation[-2])
    variance = volatility**2 / (1 - momentum**2) / (1 - correlation[1] ** 2)
    return variance * linalg.toeplitz(correlation[:weeks])


def _narrowed(priors: Priors, own: tuple[float, float, float]) -> Priors:
    """Priors around what the regions' own courses are usually like."""
    volatility, momentum, reversion = own
    return priors.updated(
        first_sd=float(1.5 * np.sqrt(_covariance(*own, 1)[0, 0])),
        volatility={"median": float(volatility), "sd": 0.5},
        momentum={"a": float(1 + 6 * momentum), "b": float(7 - 6 * momentum)},
        reversion={"a": 5, "b": float(5 / reversion - 5)},
    )
