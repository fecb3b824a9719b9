"""Exponential growth within a longer series: above sporadic cases, and before it slows."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from epitide.arrays import Array
from epitide.estimators.early_growth import Growth

_EVIDENCE = 3.0  # the gain in log likelihood that a background needs
_SLOWS, _STEADY = 5.0, 1.35  # that which shows a slowing, and that below which none is left
_NOTABLY = 0.25  # the share of its rate that growth must have lost by the last day
_FEWEST = 6  # counts
_SHORTEN = 0.05  # the share of the growing counts that is dropped at each step
_STEP = 1e-3  # for the curvature
_LEVEL, _RATE, _NOISE, _BACKGROUND, _BEND = range(5)
_BOUNDS = [(-30, 40), (-200, 200), (-12, 4), (-30, 30), (-200, 0)]


@dataclass(frozen=True)
class _Fit:
    values: Array
    log_likelihood: float


class Counts:
    """Count i is the total of days `first[i]` to `last[i]`, and is negative binomial.

    A day's mean is a background plus exp(level + rate t + bend t^2), with t = 0 at the mean case.
    """

    def __init__(self, counts: Array, first: Array, last: Array) -> None:
        self.counts, self.first, self.last = counts, first, last
        centre = np.average((first + last) / 2, weights=counts + 1e-9)
        self.scale = max(np.sqrt(np.average((first - centre) ** 2, weights=counts + 1e-9)), 1)
        offsets = np.arange(np.max(last - first) + 1)
        self.times = ((first - centre)[:, None] + offsets) / self.scale
        self.covered = offsets <= (last - first)[:, None]

    def before(self, size: int) -> "Counts":
        return Counts(self.counts[:size], self.first[:size], self.last[:size])

    def means(self, values: Array) -> Array:
        logs = values[_LEVEL] + values[_RATE] * self.times + values[_BEND] * self.times**2
        daily = np.exp(logs.clip(-200, 60)) + np.exp(values[_BACKGROUND])
        return np.asarray((daily * self.covered).sum(axis=1))

    def loss(self, values: Array) -> float:
        size, means, counts = np.exp(-values[_NOISE]), self.means(values), self.counts
        terms = -special.betaln(size, counts + 1) - np.log(size + counts)
        terms -= size * np.log1p(means / size) + counts * np.log1p(size / means)
        return -float(terms.sum())

    def fit(self, *further: int) -> _Fit:
        """With the background, the bend, both or neither."""
        free, spans = [_LEVEL, _RATE, _NOISE, *further], self.covered.sum(axis=1)
        daily, fits = self.counts / spans, []
        early = np.log(daily[: max(len(daily) // 3, 1)].mean() + 0.01)
        for rate in (0.3, 1.0):
            level = np.log(self.counts.sum() / (np.exp(rate * self.times) * self.covered).sum())
            values = np.array([level, rate, -3, early if _BACKGROUND in further else -200, 0.0])

            def loss(point: Array, values: Array = values) -> float:
                values[free] = point
                return self.loss(values)

            bounds = [_BOUNDS[k] for k in free]
            best = optimize.minimize(loss, values[free], method="SLSQP", bounds=bounds, tol=1e-8)
            fits.append(_Fit(values, -loss(best.x)))
        return max(fits, key=lambda each: each.log_likelihood)


def above_background(counts: Counts) -> tuple[Growth, float] | None:
    """The growth, and the daily cases beneath it, if there clearly are such.

    Lone cases before an outbreak would otherwise flatten the curve. The interval is Wald's.
    """
    if len(counts.counts) < _FEWEST:
        return None
    fit = counts.fit(_BACKGROUND)
    if fit.log_likelihood < counts.fit().log_likelihood + _EVIDENCE or fit.values[_RATE] <= 0:
        return None
    steps = _STEP * np.eye(5)[[_LEVEL, _RATE, _BACKGROUND]]
    curvature = [
        [
            sum(i * j * counts.loss(fit.values + i * a + j * b) for i in (1, -1) for j in (1, -1))
            for a in steps
        ]
        for b in steps
    ]
    variance = abs(np.linalg.pinv(np.array(curvature) / (2 * _STEP) ** 2)[1, 1])
    means, background = counts.means(fit.values), float(np.exp(fit.values[_BACKGROUND]))
    telling = max(int((means > 2 * background * counts.covered.sum(axis=1)).sum()), 4)
    margin = special.stdtrit(telling - 3, 0.975) * np.sqrt(variance * telling / (telling - 2))
    rate, lower, upper = (
        (fit.values[_RATE] + each) / counts.scale for each in (0, -margin, margin)
    )
    return Growth(float(rate), float(lower), float(upper), means), background


def with_chance_transmission(
    growth: Growth, counts: Counts, shown: Array, background: float, generation_time: float
) -> Growth:
    """Widen the interval for the luck of early transmission, which lasts and so tilts the curve.

    One more infection raises later incidence by one in a mean generation time. That makes log
    incidence a random walk, whose steps are largest if every infection is counted, as is assumed.
    Counts that are not `shown` say next to nothing of the rate.
    """
    spans, means = counts.covered.sum(axis=1), growth.fitted.clip(1e-9)
    own = (means - background * spans).clip(1e-9)
    scale = shown / (1 + means) ** 2
    extra = max(((counts.counts - means) ** 2 - means) @ scale, 0) / (means**2 @ scale)
    precision, days = shown * own**2 / (means + extra * means**2), (counts.first + counts.last) / 2
    centred = days - np.average(days, weights=precision)
    weights = precision * centred / (precision @ centred**2)  # of each log count in the rate
    steps = (spans**2 / (own * generation_time**2)).clip(max=spans / generation_time)
    margin = special.ndtri(0.975) * np.sqrt(weights.cumsum() ** 2 @ steps)
    lower, upper = (
        float(np.hypot(end - growth.rate, margin)) for end in (growth.lower, growth.upper)
    )
    return Growth(growth.rate, growth.rate - lower, growth.rate + upper, growth.fitted)


def steady_part(counts: Counts) -> int:
    """How many of the first counts grow at one rate. It is all of them unless growth slows."""
    size, needed = len(counts.counts), _SLOWS
    while size > _FEWEST and np.count_nonzero(counts.counts[:size]) > _FEWEST:
        part = counts.before(size)
        straight = max(part.fit(), part.fit(_BACKGROUND), key=lambda each: each.log_likelihood)
        bent = max(
            part.fit(_BEND), part.fit(_BACKGROUND, _BEND), key=lambda each: each.log_likelihood
        )
        _, rate, _, _, bend = bent.values
        slowed = rate + 2 * bend * part.times[-1, 0] < (1 - _NOTABLY) * straight.values[_RATE]
        if bent.log_likelihood < straight.log_likelihood + needed or not (
            slowed or needed < _SLOWS
        ):
            break
        growing = np.count_nonzero(part.counts.cumsum() > 0.01 * part.counts.sum())
        size, needed = size - max(round(_SHORTEN * growing), 1), _STEADY
    return max(size, min(_FEWEST, len(counts.counts)))
