"""The renewal equation for (day, region) infections, deterministic or random, with adjoints.

A region has no infections before its `start`, then `seed` a day until the day `seeded`, and then
R times the sum of earlier infections weighted by the generation time.
"""

import numpy as np
import pytensor.tensor as pt

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.lanes import WIDTH, load, rounded_up, store, zeros
from epitide.kernels.op import Differentiable, Tensor


def deterministic(
    r: Tensor, seed: Tensor, generation_time: Tensor, start: Tensor, seeded: Tensor, people: Tensor
) -> Tensor:
    """Infections, slowed by the share of `people` no longer susceptible (Flaxman et al. 2020)."""
    return _DETERMINISTIC(r, seed, generation_time, start, seeded, people)[0]


def stochastic(
    log_r: Tensor,
    noise: Tensor,
    seed: Tensor,
    overdispersion: Tensor,
    generation_time: Tensor,
    start: Tensor,
    seeded: Tensor,
    guide: Tensor,
    imports: Tensor,
) -> tuple[Tensor, Tensor]:
    """Log-normal infections of mean m and variance m + `overdispersion` m^2, from `noise`.

    Returns the infections and each noise term's log density. `imports` adds to the weighted sum.

    `guide` stacks guessed log infections and their pull, the square root of what the data know of
    them. It chooses coordinates and leaves the model alone: with no pull the noise is the
    standardised innovation, and with much pull it is the distance from the guide. In between,
    slow changes are centred and fast ones are not, which suits data seen through a delay.
    """
    data = (generation_time, start, seeded, guide, imports)
    both = _STOCHASTIC(log_r, noise, seed, overdispersion, *data)[0]
    return both[0], both[1]


def noise_of(log_r: Tensor, innovations: Tensor, *others: Tensor) -> Tensor:
    """The noise that gives the infections of these standard innovations; see `stochastic`."""
    *model, guide, imports = others
    both, tape = _STOCHASTIC(log_r, innovations, *model, pt.zeros_like(guide), imports)
    new, sd, pull = both[0], tape[2], guide[1]
    centre = pt.log(new) - sd * innovations
    noise = innovations * (1 + sd * pull) - pull * (guide[0] - centre)
    return pt.switch(new > 0, noise, innovations)


@inlined
def _weighted_past(history: Array, reversed_weights: Array, day: int) -> float:
    """`history` is padded in front by the weights' length, so its window for `day` starts there."""
    window, total = history[day:], 0.0
    for index in range(len(reversed_weights)):
        total += reversed_weights[index] * window[index]
    return total


@inlined
def _workspace(generation_time: Array, days: int) -> tuple[Array, Array, Array]:
    """Weights of lag 1 and up, the same reversed, and room for a series padded by as many days."""
    lags = len(generation_time) - 1
    weights, reverse = np.empty(lags), np.empty(lags)
    for lag in range(lags):
        weights[lag] = reverse[lags - 1 - lag] = generation_time[lag + 1]
    return weights, reverse, np.empty(days + lags)


@inlined
def weighted_days(rows: Array, day: int, step: int, weights: Array, out: Array) -> None:
    """`sum_k weights[k] * rows[day + step * k]` from k = 1. Rows are a multiple of `WIDTH` long."""
    lags = min(len(weights) - 1, day if step < 0 else len(rows) - 1 - day)
    stride = step * len(out)
    for region in range(0, len(out), WIDTH):
        a = b = c = d = zeros(WIDTH)
        here = day * len(out) + region
        for lag in range(lags - 3, 0, -4):  # the nearest days last: they are the last to be known
            a += weights[np.uint64(lag + 3)] * load(rows, here + (lag + 3) * stride)
            b += weights[np.uint64(lag + 2)] * load(rows, here + (lag + 2) * stride)
            c += weights[np.uint64(lag + 1)] * load(rows, here + (lag + 1) * stride)
            d += weights[np.uint64(lag)] * load(rows, here + lag * stride)
        d += a + b + c
        for lag in range(lags % 4, 0, -1):
            d += weights[np.uint64(lag)] * load(rows, here + lag * stride)
        store(out, region, d)


@compiled
def _deterministic(
    r: Array, seed: Array, generation_time: Array, start: Array, seeded: Array, people: Array
) -> tuple[Array, Array]:
    days, regions = r.shape
    infections, tape = np.empty((days, regions)), np.empty((2, days, regions))
    history, past = np.zeros((days, rounded_up(regions))), np.empty(rounded_up(regions))
    susceptible = np.ones(regions)
    for t in range(days):
        weighted_days(history, t, -1, generation_time, past)
        for m in range(regions):
            tape[0, t, m], tape[1, t, m] = past[m], susceptible[m]
            new = susceptible[m] * r[t, m] * past[m]
            if t < seeded[m]:
                new = seed[m] if t >= start[m] else 0.0
            infections[t, m] = history[t, m] = new
            susceptible[m] -= new / people[m]
    return infections, tape


@compiled
def _deterministic_adjoint(
    r: Array,
    seed: Array,
    generation_time: Array,
    start: Array,
    seeded: Array,
    people: Array,
    tape: Array,
    bar: Array,
) -> tuple[Array, Array]:
    days, regions = r.shape
    r_bar, seed_bar = np.zeros((days, regions)), np.zeros(regions)
    past_bars, later = np.zeros((days, rounded_up(regions))), np.empty(rounded_up(regions))
    susceptible_bar = np.zeros(regions)
    for day in range(days - 1, -1, -1):
        weighted_days(past_bars, day, 1, generation_time, later)
        t = np.uint64(day)  # spares each index a test for being negative
        for m in range(regions):
            new_bar = bar[t, m] + later[m] - susceptible_bar[m] / people[m]
            if day >= seeded[m]:
                past, susceptible = tape[0, t, m], tape[1, t, m]
                r_bar[t, m] = new_bar * susceptible * past
                past_bars[t, m] = new_bar * susceptible * r[t, m]
                susceptible_bar[m] += new_bar * r[t, m] * past
            elif day >= start[m]:
                seed_bar[m] += new_bar
    return r_bar, seed_bar


@compiled
def _stochastic(
    log_r: Array,
    noise: Array,
    seed: Array,
    overdispersion: Array,
    generation_time: Array,
    start: Array,
    seeded: Array,
    guide: Array,
    imports: Array,
) -> tuple[Array, Array]:
    days, regions = log_r.shape
    result, tape = np.empty((2, days, regions)), np.empty((5, days, regions))
    weights, reverse, history = _workspace(generation_time, days)
    for m in range(regions):
        history.fill(0.0)
        for t in range(days):
            innovation, new, stretch = noise[t, m], 0.0, 1.0
            if t >= start[m]:
                past = seed[m]
                if t >= seeded[m]:
                    past = _weighted_past(history, reverse, t) + imports.item()
                log_mean = np.log(past) + (log_r[t, m] if t >= seeded[m] else 0.0)
                inverse_mean = np.exp(-log_mean)
                variance = np.log1p(inverse_mean + overdispersion.item())
                sd, centre, pull = np.sqrt(variance), log_mean - variance / 2, guide[1, t, m]
                stretch = 1 + sd * pull
                innovation = (noise[t, m] + pull * (guide[0, t, m] - centre)) / stretch
                new = np.exp(centre + sd * innovation)
                tape[0, t, m], tape[1, t, m], tape[2, t, m] = past, inverse_mean, sd
                tape[3, t, m], tape[4, t, m] = innovation, new
            result[0, t, m] = history[len(weights) + t] = new
            result[1, t, m] = -(innovation**2 + np.log(2 * np.pi * stretch**2)) / 2
    return result, tape


@compiled
def _stochastic_adjoint(
    log_r: Array,
    noise: Array,
    seed: Array,
    overdispersion: Array,
    generation_time: Array,
    start: Array,
    seeded: Array,
    guide: Array,
    imports: Array,
    tape: Array,
    bar: Array,
) -> tuple[Array, Array, Array, Array]:
    days, regions = log_r.shape
    log_r_bar, noise_bar = np.empty((days, regions)), np.empty((days, regions))
    seed_bar, overdispersion_bar = np.empty(regions), np.empty(1)
    weights, _, past_bars = _workspace(generation_time, days)
    log_r_bar.fill(0.0)
    overdispersion_bar[0] = 0.0
    for m in range(regions):
        past_bars.fill(0.0)
        seed_bar[m] = 0.0
        for t in range(days - 1, -1, -1):
            density_bar = bar[1, t, m]
            if t < start[m]:
                noise_bar[t, m] = -density_bar * noise[t, m]
                continue
            past, inverse_mean, sd = tape[0, t, m], tape[1, t, m], tape[2, t, m]
            innovation, pull = tape[3, t, m], guide[1, t, m]
            log_bar = (bar[0, t, m] + _weighted_past(past_bars, weights, t + 1)) * tape[4, t, m]
            stretch = 1 + sd * pull
            noise_bar[t, m] = shared = (log_bar * sd - density_bar * innovation) / stretch
            centre_bar = log_bar - shared * pull
            sd_bar = innovation * centre_bar - density_bar * pull / stretch
            spread_bar = (sd_bar / sd - centre_bar) / 2 / (1 + inverse_mean + overdispersion.item())
            overdispersion_bar[0] += spread_bar
            log_mean_bar = centre_bar - spread_bar * inverse_mean
            if t < seeded[m]:
                seed_bar[m] += log_mean_bar / past
            else:
                log_r_bar[t, m], past_bars[t] = log_mean_bar, log_mean_bar / past
    return log_r_bar, noise_bar, seed_bar, overdispersion_bar


_DETERMINISTIC = Differentiable(_deterministic, (2, 3), _deterministic_adjoint, parameters=2)
_STOCHASTIC = Differentiable(_stochastic, (3, 3), _stochastic_adjoint, parameters=4)
