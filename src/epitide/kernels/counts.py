"""The log probability of counts, fused with its derivatives.

Poisson, quasi-Poisson and negative binomial counts are one negative binomial with size r and
odds `mean / r`, so the family is a run-time value.
"""

import numpy as np
from numpy import ascontiguousarray as dense

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.factorials import log_factorial, log_rising
from epitide.kernels.lanes import log, log1p, rounded_up
from epitide.kernels.op import Differentiable, Tensor

POISSON, LINEAR, QUADRATIC = 0, 1, 2  # variance m, m (1 + d) and m (1 + d m)
FLOOR = 1e-9  # below it a mean is bent smoothly, so that round-off keeps it positive


def log_probability(counts: Tensor, mean: Tensor, overdispersion: Tensor, family: Tensor) -> Tensor:
    """Pointwise. The mean has the counts' shape; the overdispersion has that or one element."""
    operation = Differentiable(_counts, (counts.ndim, 2), _counts_adjoint, parameters=2)
    return operation(mean, overdispersion, counts, family)[0]


def log_probability_between(
    lower: Tensor, upper: Tensor, mean: Tensor, overdispersion: Tensor, family: Tensor
) -> Tensor:
    """That of a count from `lower` to `upper`, which both have the mean's shape."""
    operation = Differentiable(_between, (lower.ndim, 2), _between_adjoint, parameters=2)
    return operation(mean, overdispersion, lower, upper, family)[0]


@inlined
def _negative_binomial(y: float, m: float, d: float, linear: bool) -> tuple[float, float, float]:
    """The log probability without its factorial, and its derivatives in m and d."""
    r, odds = (m / d, d) if linear else (1 / d, d * m)
    (value, by_r), log_total = log_rising(r, y), log1p(odds)
    by_r, by_log_odds = by_r - log_total, (y - m) / (1 + odds)
    by_mean = by_r / d if linear else by_log_odds / m
    return value + y * log(odds) - (y + r) * log_total, by_mean, (by_log_odds - r * by_r) / d


@inlined
def _all_at_once(work: Array, family: int) -> None:
    """From rows of y, m and d to the three results. With no branch, it is vectorised."""
    for i in range(work.shape[1]):
        y, m, d = work[0, i], work[1, i], work[2, i]
        if family == POISSON:
            work[0, i], work[1, i], work[2, i] = y * log(m) - m, y / m - 1, 0.0
        else:
            work[0, i], work[1, i], work[2, i] = _negative_binomial(y, m, d, family == LINEAR)


@inlined
def _flat(values: Array) -> Array:
    return dense(values).reshape(values.size)


@compiled
def _counts(
    mean: Array, overdispersion: Array, counts: Array, family: Array
) -> tuple[Array, Array]:
    size, result = counts.size, np.empty(counts.shape)
    y, m, d, out = _flat(counts), _flat(mean), _flat(overdispersion), result.reshape(size)
    tape, kind = np.empty((3, rounded_up(size))), family.item()
    tape.fill(1.0)
    if len(m) != size or (len(d) != size and len(d) != 1):
        result.fill(np.nan)
        return result, tape
    for i in range(size):
        tape[0, i], tape[2, i] = y[i], d[min(i, len(d) - 1)]
        tape[1, i] = FLOOR**2 / (2 * FLOOR - m[i]) if m[i] < FLOOR else m[i]
    if kind == POISSON:  # a loop of its own for each family
        _all_at_once(tape, POISSON)
    elif kind == LINEAR:
        _all_at_once(tape, LINEAR)
    else:
        _all_at_once(tape, QUADRATIC)
    for i in range(size):
        out[i] = tape[0, i] - log_factorial(y[i]) if y[i] >= 0 else -np.inf
        if m[i] < FLOOR:
            tape[1, i] *= (FLOOR / (2 * FLOOR - m[i])) ** 2
    return result, tape


@compiled
def _counts_adjoint(
    mean: Array, overdispersion: Array, counts: Array, family: Array, tape: Array, bar: Array
) -> tuple[Array, Array]:
    mean_bar, overdispersion_bar = np.zeros(mean.shape), np.zeros(overdispersion.shape)
    by_mean, by_d = mean_bar.reshape(mean.size), overdispersion_bar.reshape(overdispersion.size)
    weights, total = _flat(bar), 0.0
    for i in range(min(len(by_mean), len(weights))):
        by_mean[i] = weights[i] * tape[1, i]
        total += weights[i] * tape[2, i]
    if len(by_d) == 1:
        by_d[0] = total
    elif len(by_d) == len(weights):
        for i in range(len(by_d)):
            by_d[i] = weights[i] * tape[2, i]
    return mean_bar, overdispersion_bar


@compiled
def _between(
    mean: Array, overdispersion: Array, lower: Array, upper: Array, family: Array
) -> tuple[Array, Array]:
    """Every count of every range as a cell of its own, and then each range's sum."""
    least, most, m, d = _flat(lower), _flat(upper), _flat(mean), _flat(overdispersion)
    result, tape = np.full(lower.shape, np.nan), np.zeros((3, lower.size))
    if len(m) != len(least) or (len(d) != len(m) and len(d) != 1):
        return result, tape
    ends = np.cumsum(most - least + 1)
    cells, counts = np.empty((2, ends[-1])), np.empty(ends[-1], np.int64)
    for i in range(len(m)):
        for count in range(least[i], most[i] + 1):
            at = ends[i] - 1 - most[i] + count
            counts[at], cells[0, at], cells[1, at] = count, m[i], d[min(i, len(d) - 1)]
    logs, slopes = _counts(cells[0], cells[1], counts, family)
    out = result.reshape(len(m))
    for i in range(len(m)):
        start, total = ends[i] - 1 - most[i] + least[i], 0.0
        top = logs[start : ends[i]].max()
        for at in range(start, ends[i]):
            weight = np.exp(logs[at] - top)
            total += weight
            tape[1, i] += weight * slopes[1, at]
            tape[2, i] += weight * slopes[2, at]
        out[i] = top if top == -np.inf else top + np.log(total)
        tape[1, i], tape[2, i] = tape[1, i] / total, tape[2, i] / total
    return result, tape


@compiled
def _between_adjoint(
    mean: Array,
    overdispersion: Array,
    lower: Array,
    upper: Array,
    family: Array,
    tape: Array,
    bar: Array,
) -> tuple[Array, Array]:
    return _counts_adjoint(mean, overdispersion, lower, family, tape, bar)
