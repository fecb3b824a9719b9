"""The renewal equation by day, with chance entering only at knots some days apart.

    I[t] = added[t] + f[t] R[t] sum_k weights[k] (I + outside)[t - k]

Before the first knot there are only the `added` infections. The factor f is linear between knots.
At each it is log-normal, of mean 1 and variance chance / m + overdispersion, where m is 1/2 plus
the infections that were to be expected since the knot before. `chance` is one number: 1 for Poisson
offspring, and more with superspreading. `form` holds the days between knots and the overdispersion.
A few knots cost a sampler far less than a random number for every day.

`guide` chooses coordinates and leaves the model alone. Its rows are a guess of log m, its pull, and
how far a change in f reaches into later knots. With no pull the noise is standard normal. With
some, infections are held near the guess, so that a change at one knot does not move all later ones.
"""

import numpy as np
import pytensor.tensor as pt

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.op import Differentiable, Tensor

_FEWEST = 0.5


def infections(noise: Tensor, r: Tensor, added: Tensor, *others: Tensor) -> tuple[Tensor, Tensor]:
    """The infections as a column, and each noise term's log density.

    The others are `weights`, `chance`, `outside`, `knots`, `form` and `guide`.
    """
    both = _RENEWAL(noise, r, added, *others)[0]
    return both[0, :, None], both[1, : noise.shape[0]]


def noise_of(innovations: Tensor, *others: Tensor) -> Tensor:
    """The noise that gives the infections of these standard normal innovations."""
    *model, guide = others
    tape = _RENEWAL(innovations, *model, pt.zeros_like(guide))[1]
    expected, sd = (tape[row, : innovations.shape[0]] for row in (_EXPECTED, _SD))
    stretch = 1 + sd * guide[1] * guide[2]
    return innovations * stretch - guide[1] * (guide[0] - pt.log(expected) + sd**2 / 2)


_PAST, _INFECTORS, _EXPECTED, _SD, _INNOVATION, _FACTOR = range(6)  # the tape's rows


@inlined
def _weighted_past(series: Array, weights: Array, day: int) -> float:
    """The nearest day comes last, as it is the last to be known."""
    total = 0.0
    for lag in range(min(len(weights) - 1, day), 1, -1):
        total += weights[np.uint64(lag)] * series[np.uint64(day - lag)]
    return total + weights[1] * series[day - 1]


@compiled
def _renewal(
    noise: Array,
    r: Array,
    added: Array,
    weights: Array,
    chance: Array,
    outside: Array,
    knots: Array,
    form: Array,
    guide: Array,
) -> tuple[Array, Array]:
    result, tape = np.zeros((2, len(r))), np.empty((6, len(r)))
    infectors, start, earlier = tape[_INFECTORS], knots[0], 1.0
    for t in range(start):
        result[0, t], infectors[t] = added[t], added[t] + outside[t]
    for k in range(len(knots)):
        end, past = knots[k], _weighted_past(infectors, weights, start)
        expected = _FEWEST + form[0] * r[end] * past
        for t in range(start, end + 1):
            expected += added[t]
        variance = np.log1p(chance[0] / expected + form[1])
        sd, pull = np.sqrt(variance), guide[1, k]
        stretch = 1 + sd * pull * guide[2, k]
        innovation = (noise[k] + pull * (guide[0, k] - np.log(expected) + variance / 2)) / stretch
        factor = np.exp(sd * innovation - variance / 2)
        result[1, k] = -(innovation**2) / 2 - np.log(np.sqrt(2 * np.pi) * stretch)
        tape[_EXPECTED, k], tape[_SD, k] = expected, sd
        tape[_INNOVATION, k], tape[_FACTOR, k] = innovation, factor
        slope = (factor - earlier) / (end + 1 - start)
        for t in range(start, end + 1):
            tape[_PAST, t] = past = past if t == start else _weighted_past(infectors, weights, t)
            result[0, t] = added[t] + (factor - slope * (end - t)) * r[t] * past
            infectors[t] = result[0, t] + outside[t]
        start, earlier = end + 1, factor
    return result, tape


@inlined
def _weighted_future(series: Array, weights: Array, day: int) -> float:
    """`series` is padded behind by the weights' length."""
    total = 0.0
    for lag in range(len(weights) - 1, 1, -1):
        total += weights[np.uint64(lag)] * series[np.uint64(day + lag)]
    return total + weights[1] * series[day + 1]


@compiled
def _renewal_adjoint(
    noise: Array,
    r: Array,
    added: Array,
    weights: Array,
    chance: Array,
    outside: Array,
    knots: Array,
    form: Array,
    guide: Array,
    tape: Array,
    bar: Array,
) -> tuple[Array, Array, Array, Array, Array]:
    noise_bar, r_bar, added_bar = np.empty(len(knots)), np.zeros(len(r)), np.empty(len(r))
    past_bars, weights_bar = np.zeros(len(r) + len(weights)), np.zeros(len(weights))
    chance_bar, earlier_bar, excess = np.zeros(1), 0.0, (1 + form[1]) / chance[0]
    for k in range(len(knots) - 1, -1, -1):
        start, end = knots[k - 1] + 1 if k else knots[0], knots[k]
        factor, earlier = tape[_FACTOR, k], tape[_FACTOR, k - 1] if k else 1.0
        factor_bar, earlier_bar, step = earlier_bar, 0.0, 1 / (end + 1 - start)
        for t in range(end, start - 1, -1):
            added_bar[t] = new_bar = bar[0, t] + _weighted_future(past_bars, weights, t)
            share = step * (end - t)
            today = factor + share * (earlier - factor)
            r_bar[t], past_bars[t] = new_bar * today * tape[_PAST, t], new_bar * today * r[t]
            today_bar = new_bar * r[t] * tape[_PAST, t]
            factor_bar += today_bar * (1 - share)
            earlier_bar += today_bar * share
        expected, sd, innovation = tape[_EXPECTED, k], tape[_SD, k], tape[_INNOVATION, k]
        pull, reach, log_bar = guide[1, k], guide[1, k] * guide[2, k], factor_bar * factor
        stretch = 1 + sd * reach
        noise_bar[k] = shared = (log_bar * sd - bar[1, k] * innovation) / stretch
        sd_bar = innovation * (log_bar - shared * reach) - bar[1, k] * reach / stretch
        variance_bar = (sd_bar / sd + shared * pull - log_bar) / 2
        log_ratio_bar = variance_bar / (1 + expected * excess)
        chance_bar[0] += log_ratio_bar / chance[0]
        expected_bar = -(shared * pull + log_ratio_bar) / expected
        r_bar[end] += expected_bar * form[0] * tape[_PAST, start]
        past_bars[start] += expected_bar * form[0] * r[end]
        for t in range(start, end + 1):
            added_bar[t] += expected_bar
    for t in range(knots[0]):
        added_bar[t] = bar[0, t] + _weighted_future(past_bars, weights, t)
    for lag in range(1, min(len(weights), len(r))):
        later, total = past_bars[lag:], 0.0
        for t in range(len(r) - lag):
            total += later[t] * tape[_INFECTORS, t]
        weights_bar[lag] = total
    return noise_bar, r_bar, added_bar, weights_bar, chance_bar


_RENEWAL = Differentiable(_renewal, (2, 2), _renewal_adjoint, parameters=5)
