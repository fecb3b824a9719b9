"""What other regions and earlier years say of a region's log R, before it is fitted.

Log R is a season, a course that all regions have in common, the `feedback` of a region's counts,
and its own course. Weekly `growth` measures it. That gives each region the posterior of the first
three from all the *other* regions, which is its prior in the hierarchical model. So each is fitted
alone, at a cost that grows with their number and no faster. A region with no others learns season
and immunity from its own history.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import linalg, optimize, special, stats

from epitide.arrays import Array
from epitide.monitoring import feedback
from epitide.monitoring.growth import BLOCK, measured
from epitide.monitoring.history import History
from epitide.monitoring.settings import Monitoring, Priors
from epitide.parts.delays import moments, weights_of
from epitide.parts.infections.knotted import MOST_SUPERSPREADING
from epitide.parts.knots import between
from epitide.parts.transmission.feedback import LAG, Feedback, immunity
from epitide.parts.transmission.persistence import WEEKLY

LONGEST_FORECAST = 365  # days
_YEAR, _HARMONICS = 365.25, np.arange(1, 13)
_SEASONAL_WEEKS = 56  # of counts, so that the weeks ahead have been seen once
_MOST_BLOCKS = 8
_PRIMING = 84  # days at the start of a long history, which only tell what is usual
_SEASON = stats.norm(np.log(0.04), 1)  # the log sd of the first harmonic's coefficients
# Prior sds, in growth a week: of a feedback's effect, of how much more the immunity of all regions
# has than that of one, and of a drift that lasts for years, as when ever fewer are tested.
_EFFECT, _SHARED_EFFECT, _DRIFT = 0.2, 0.15, 0.05
_DRIFT_DAYS = 700


@dataclass(frozen=True)
class Baseline:
    """A Gaussian path on weekly `days`, and what is known of a region's departure from it."""

    days: Array
    mean: Array
    spread: Array  # (day, factor): times its transpose, the covariance
    changes: dict[str, Any]  # to the specification
    feedback: Feedback


def baselines(
    histories: list[History],
    spec: Monitoring,
    since: float = -np.inf,
    populations: Sequence[float | None] = (None,),
) -> list[Baseline]:
    """One for each region, from the day `since` on. Empty if there is nothing to learn from."""
    long = max(len(np.unique(_used_days(each) // 7)) for each in histories) >= _SEASONAL_WEEKS
    pooled = len(histories) > 1
    if not (pooled or (long and (spec.season or spec.immunity))):
        return []
    model = _Model(histories, spec, long, list(populations))
    best = optimize.minimize(
        model.loss, model.start, method="L-BFGS-B", bounds=model.bounds, options={"ftol": 1e-6}
    ).x
    basis, inverses = model.basis(best), np.linalg.inv(model.own_covariances(*best[:5]))
    seen, regions = model.response @ basis, np.arange(len(histories))
    precision, pull = _information(model.sums(inverses, regions), seen)
    learned = {"priors": _narrowed(spec.priors, _natural(best[:3])).model_dump()}
    chance = float(np.exp(best[4]))  # the variance of infections, over Poisson's
    degree = np.clip((chance - 1) / MOST_SUPERSPREADING, 0.005, 0.9) ** 0.5
    learned["priors"]["superspreading"] = {"a": 0.5 + 10 * degree, "b": 10.5 - 10 * degree}
    changes = learned | {"counted_share": min(chance, 1)} if pooled else {}
    effects = np.linalg.solve(np.eye(len(pull)) + precision, pull)[-2:]
    kept, found = model.nodes >= since, []
    for region in range(len(histories)):
        own = _information(model.sums(inverses, regions[[region]]), seen) if pooled else (0, 0)
        root = np.linalg.cholesky(np.eye(len(pull)) + precision - own[0])
        terms = np.hstack([basis, model.causes[region]])[kept]
        spread = linalg.solve_triangular(root, terms.T, lower=True).T
        mean = spread @ linalg.solve_triangular(root, pull - own[1], lower=True)
        spread = np.linalg.qr(spread.T, mode="r").T
        state = model.feedback_of(region, effects)
        found.append(Baseline(model.nodes[kept], mean, spread, changes, state))
    return found


def _used_days(history: History) -> Array:
    reports = history.streams["cases"].reports
    return reports.last_day[reports.used].to_numpy()


class _Model:
    """Its parameters: those of `_natural` for a region's own course, the logs of a factor on
    the noise's variance and of one on that of chance, those for any common course, and any season's
    log sd."""

    def __init__(
        self,
        histories: list[History],
        spec: Monitoring,
        long: bool,
        populations: list[float | None],
    ) -> None:
        self.seasonal, self.pooled = spec.season and long, len(histories) > 1
        first = min(each.streams["cases"].reports.first_day.min() for each in histories)
        last = max(each.last_day for each in histories)
        weeks = BLOCK * min(-(-(last - first) // (7 * BLOCK)), _MOST_BLOCKS)
        days = last - np.arange(7 * weeks + 7)[::-1]
        generation_time, primed = weights_of(spec.generation_time), first + _PRIMING
        since = min(primed, last - 7 * BLOCK)
        regions = [measured(each, days, generation_time, since) for each in histories]
        totals, self.values, self.counting, self.noise, self.chance = (
            np.array([getattr(each, name) for each in regions])
            for name in ("totals", "values", "counting", "noise", "chance")
        )

        (lag, sd), generation = moments(weights_of(spec.delay)), moments(generation_time)[0]
        centres = days[7::7] - lag + generation / 2
        earliest = min(first, days[0]) - lag - 4 * sd - 28
        self.nodes = np.arange(last + 7 * (LONGEST_FORECAST // 7 + 3), earliest, -7)[::-1]
        distance = (centres[:, None] - self.nodes) ** 2 / (sd**2 + 49 / 3)
        self.response = special.softmax(-distance / 2, axis=1)

        self.fading = feedback.fading_means(totals)
        weekly = np.stack([immunity(self.fading[0]), feedback.excess(totals, populations)], axis=-1)
        # Over a few months, chance in a small region's counts passes for spillover.
        self.scales = _EFFECT * generation / 7 * np.array([spec.immunity, spec.spillover and long])
        ends, weekly = days[6::7], weekly * self.scales

        def counted_by(dates: Array) -> Array:
            return np.array([between(ends, dates) @ each for each in weekly])

        self.causes = counted_by(self.nodes - LAG)  # (region, node, cause)
        seen = counted_by(np.minimum(centres - LAG, ends[:-1]))
        self.seen_causes = seen.reshape(*self.values.shape, 2)
        self.fixed = self._fixed(generation / 7)

        self.priors = spec.priors
        volatility, momentum, reversion = (getattr(spec.priors, name) for name in WEEKLY)
        usual = np.log([volatility.median, momentum.a / momentum.b, reversion.a / reversion.b])
        share = np.log(spec.counted_share)
        self.start = [*usual, 0, share, *[*usual] * self.pooled, *[_SEASON.mean()] * self.seasonal]
        course = [(-5.5, 0), (-3, 2), (-5, 1)]
        self.bounds = [*course, (-3, 3), (share - 4 * self.pooled, share + 3)]
        self.bounds += [*course * self.pooled, *[(-7, 0)] * self.seasonal]
        self._own = lru_cache(8)(self._of_own)  # most steps of the search change none of its five

    def _fixed(self, weeks: float) -> Array:
        """The columns of the basis that have no parameter. `weeks` is the generation time."""
        if not self.pooled:
            return np.empty((len(self.nodes), 0))
        knots = np.arange(self.nodes[0], self.nodes[-1], _DRIFT_DAYS / 4)
        bumps = np.exp(-(((self.nodes[:, None] - knots) / (_DRIFT_DAYS / 2)) ** 2))
        drift = _DRIFT * weeks * bumps / np.linalg.norm(bumps, axis=1, keepdims=True)
        return np.hstack([drift, self.causes[..., :1].mean(axis=0) * _SHARED_EFFECT / _EFFECT])

    def basis(self, parameters: Array) -> Array:
        """(node, factor): what all regions share, from standard normal factors."""
        parts = [self.fixed]
        if self.seasonal:
            angles = 2 * np.pi * np.outer(self.nodes / _YEAR, _HARMONICS)
            sds = np.exp(parameters[-1]) / _HARMONICS
            parts += [np.sin(angles) * sds, np.cos(angles) * sds]
        if self.pooled:
            covariance = _covariance(*_natural(parameters[5:8]), len(self.nodes))
            parts.append(np.linalg.cholesky(covariance))
        return np.hstack(parts)

    def own_covariances(self, *parameters: float) -> Array:
        block = self.response[-BLOCK:]
        block = block[:, block.max(axis=0) > 1e-9]
        course = _covariance(*_natural(np.array(parameters[:3])), block.shape[1])
        noise, share = np.exp(parameters[3:])
        return self.counting + noise * self.noise + share * self.chance + block @ course @ block.T

    def sums(self, inverses: Array, regions: Array) -> tuple[Array, Array, Array]:
        """Over these regions: the errors' precision, that times the causes and the values, and
        the products of those under it."""
        both = np.concatenate([self.seen_causes[regions], self.values[regions, ..., None]], axis=-1)
        weighted = inverses[regions] @ both
        products = np.einsum("rbij,rbik->jk", both, weighted)
        return inverses[regions].sum(axis=0), weighted.sum(axis=0).reshape(-1, 3), products

    def feedback_of(self, region: int, effects: Array) -> Feedback:
        """`effects` are factors. One that would drive R away is left out of the forecast."""
        lead = (self.causes[region, -1] - self.causes[:, -1].mean(axis=0)) @ effects
        immunity, spillover = np.minimum(effects * self.scales, 0)
        means, weeks = (each[:, region, -1] for each in self.fading)
        return Feedback(immunity, spillover, lead, means, weeks)

    def _of_own(self, *parameters: float) -> tuple[tuple[Array, Array, Array], float]:
        covariances = self.own_covariances(*parameters)
        sums = self.sums(np.linalg.inv(covariances), np.arange(len(covariances)))
        return sums, np.linalg.slogdet(covariances)[1].sum()

    def loss(self, parameters: Array) -> float:
        """Minus the log posterior, with all paths and effects integrated out."""
        sums, volume = self._own(*parameters[:5])
        precision, pull = _information(sums, self.response @ self.basis(parameters))
        root = np.linalg.cholesky(np.eye(len(pull)) + precision)
        white = linalg.solve_triangular(root, pull, lower=True)
        misfit, volume = sums[2][-1, -1] - white @ white, volume + 2 * np.log(root.diagonal()).sum()
        return float((misfit + volume) / 2 - self._log_prior(parameters))

    def _log_prior(self, parameters: Array) -> float:
        total = -(((parameters[-1] - _SEASON.mean()) / _SEASON.std()) ** 2) / 2 * self.seasonal
        total -= parameters[3] ** 2 / 2 + (parameters[4] - self.start[4]) ** 2 / 8
        volatility = self.priors.volatility
        for course in [parameters[:3], parameters[5:8]][: 1 + self.pooled]:
            total -= ((course[0] - np.log(volatility.median)) / (2 * volatility.sd)) ** 2 / 2
            for logit, prior in zip(
                course[1:], (self.priors.momentum, self.priors.reversion), strict=True
            ):
                total += prior.a * logit - (prior.a + prior.b) * np.logaddexp(0, logit)
        return total


def _information(sums: tuple[Array, Array, Array], seen: Array) -> tuple[Array, Array]:
    """What regions add to the precision of factors and effects, and to that times their mean."""
    precisions, weighted, products = sums
    shared = seen.T @ (precisions @ seen.reshape(len(precisions), BLOCK, -1)).reshape(seen.shape)
    mixed = seen.T @ weighted
    whole = np.block([[shared, mixed], [mixed.T, products]])
    return whole[:-1, :-1], whole[:-1, -1]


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
        volatility={"median": float(volatility), "sd": 0.25},
        momentum={"a": float(1 + 6 * momentum), "b": float(7 - 6 * momentum)},
        reversion={"a": 15, "b": float(15 / reversion - 15)},
    )
