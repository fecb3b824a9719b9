"""The log probability of counts, fused with its derivatives.

Poisson, quasi-Poisson and negative binomial counts are one negative binomial with size r and
odds `mean / r`, so the family is a run-time value. A negative count marks a missing one.
"""

import numpy as np

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.factorials import log_factorial, log_rising
from epitide.kernels.lanes import log, log1p, rounded_up
from epitide.kernels.op import Differentiable, Tensor

POISSON, LINEAR, QUADRATIC = 0, 1, 2  # variance m, m (1 + d) and m (1 + d m)
MISSING = -1
FLOOR = 1e-9  # below it a mean is bent smoothly, so that round-off keeps it positive


def log_probability(counts: Tensor, mean: Tensor, overdispersion: Tensor, family: Tensor) -> Tensor:
    """Pointwise, for (time, column) counts, with one overdispersion for all columns or each."""
    return _COUNTS(mean, overdispersion, counts, family)[0]


@inlined
def _negative_binomial(y: float, m: float, d: float, linear: bool) -> tuple[float, float, float]:
    """The log probability without its factorial, and its derivatives in m and d."""
    r, odds = (m / d, d) if linear else (1 / d, d * m)
    (value, by_r), log_total = log_rising(r, y), log1p(odds)
    by_r, by_log_odds = by_r - log_total, (y - m) / (1 + odds)
    by_mean = by_r / d if linear else by_log_odds / m
    return value + y * log(odds) - (y + r) * log_total, by_mean, (by_log_odds - r * by_r) / d


@inlined
def _all_at_once(work: Array, count: int, d: float, family: int) -> None:
    """From rows of counts and means to the three results. With no branch, it is vectorised."""
    for i in range(count):
        y, m = work[0, i], work[1, i]
        if family == POISSON:
            work[0, i], work[1, i], work[2, i] = y * log(m) - m, y / m - 1, 0.0
        else:
            work[0, i], work[1, i], work[2, i] = _negative_binomial(y, m, d, family == LINEAR)


@compiled
def _counts(
    mean: Array, overdispersion: Array, counts: Array, family: Array
) -> tuple[Array, Array]:
    result, tape = np.zeros(counts.shape), np.zeros((2, *counts.shape))
    work, kind = np.empty((3, rounded_up(len(counts)))), family.item()
    for column in range(counts.shape[1]):
        d, seen = overdispersion[min(column, len(overdispersion) - 1)], 0
        work.fill(1.0)
        for t in range(len(counts)):
            if counts[t, column] >= 0:
                m = mean[t, column]
                work[0, seen] = counts[t, column]
                work[1, seen] = FLOOR**2 / (2 * FLOOR - m) if m < FLOOR else m
                seen += 1
        whole = rounded_up(seen)
        if kind == POISSON:  # a loop of its own for each family
            _all_at_once(work, whole, d, POISSON)
        elif kind == LINEAR:
            _all_at_once(work, whole, d, LINEAR)
        else:
            _all_at_once(work, whole, d, QUADRATIC)
        seen = 0
        for t in range(len(counts)):
            if counts[t, column] >= 0:
                m = mean[t, column]
                bend = (FLOOR / (2 * FLOOR - m)) ** 2 if m < FLOOR else 1.0
                result[t, column] = work[0, seen] - log_factorial(counts[t, column])
                tape[0, t, column], tape[1, t, column] = work[1, seen] * bend, work[2, seen]
                seen += 1
    return result, tape


@compiled
def _counts_adjoint(
    mean: Array, overdispersion: Array, counts: Array, family: Array, tape: Array, bar: Array
) -> tuple[Array, Array]:
    mean_bar, overdispersion_bar = np.empty(counts.shape), np.empty(len(overdispersion))
    overdispersion_bar.fill(0.0)
    for column in range(counts.shape[1]):
        total = 0.0
        for t in range(len(counts)):
            mean_bar[t, column] = bar[t, column] * tape[0, t, column]
            total += bar[t, column] * tape[1, t, column]
        overdispersion_bar[min(column, len(overdispersion) - 1)] += total
    return mean_bar, overdispersion_bar


_COUNTS = Differentiable(_counts, (2, 3), _counts_adjoint, parameters=2)
