"""The exact sampler of Künsch and Sigrist for the stochastic renewal model, in blocks.

Days share one axis. The first `len(generation_time) - 1` are initial, with Poisson infections.
`allocation[s, k]` counts those infected on day s and detected k days later on an observed day
(the paper's A). The rest of a day's infections are unseen (U). L is log R.

One sweep redraws the allocation a few detection days at a time (section 3.1), then L given the
infections (section 3.2), and any unknown step sd. Those steps are slow along directions of L that
the data leave free, at the series' ends. So a sweep also proposes L along such a direction together
with a fresh allocation, which equation 13 accepts in its general form, with psi* for L* and psi
for L. Every step costs time in proportion to its block, so a sweep is linear in the days.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from epitide.arrays import Array
from epitide.kernels.binomial import binomial
from epitide.kernels.cache import borrowing, compiled, inlined

_COLUMNS = 7  # detection days in a block
_WALK_BLOCK = 80


class Problem(NamedTuple):
    counts: Array  # by day; 0 where not observed
    delay: Array  # (day, lag): the probability of detection then, if that day is observed
    arrival: Array  # the same by day of detection: `delay[day - lag, lag]`
    seen: Array  # by day: the sum of `delay` (the paper's b)
    generation_time: Array
    seed_mean: float
    imports: float
    size: float  # of negative binomial infections; infinite for Poisson
    first_sd: float
    step_prior: float  # the sd of the step sd's half-normal prior; 0 if the step sd is known
    first: int  # the first observed day
    lag: int  # the typical delay
    slow: Array  # (direction, day): steps of L along its slow directions
    slow_blocks: Array  # (direction, 4): the columns and the days that each one redraws


class State(NamedTuple):
    allocation: Array
    detected: Array  # by day of infection (B)
    infections: Array
    log_r: Array
    step_sd: Array  # one element


@compiled
def run(
    rng: np.random.Generator,
    problem: Problem,
    state: State,
    spare: State,
    sweeps: int,
    heat: float,
    accepted: Array,
) -> None:
    """Advance `state`, and keep `spare` equal to it. `accepted` counts by day: accepted, tried.

    A `heat` above 1 accepts too many reallocations. That is wrong for sampling, but in warm-up it
    frees a chain from a start so poor that no independent proposal would ever replace it.
    """
    days, initial = len(problem.counts), len(problem.generation_time) - 1
    work = np.zeros((5, days))
    for _ in range(sweeps):
        start = problem.first
        end = start + 1 + int(rng.integers(0, _COLUMNS))
        while start < days:
            end = min(end, days)
            first_day = 0 if start == problem.first else max(start - problem.lag, 0)
            block = (start, end, first_day, days if end == days else max(end - problem.lag, 0))
            moved = _reallocate(rng, problem, state, spare, block, 0.0, heat, work)
            for day in range(start, end):
                accepted[0, day] += moved
                accepted[1, day] += 1
            start, end = end, end + _COLUMNS
        start = initial
        end = start + 1 + int(rng.integers(0, _WALK_BLOCK))
        while start < days:
            _update_log_r(rng, problem, state, spare, start, min(end, days))
            start, end = end, end + _WALK_BLOCK
        for direction in range(len(problem.slow)):
            if rng.random() < 3 / len(problem.slow):
                _move_slowly(rng, problem, state, spare, direction, work)
        if problem.step_prior > 0:
            _update_step_sd(rng, problem, state)


@inlined
def _weighted_past(series: Array, day: int, weights: Array) -> float:
    """The sum of `weights[lag] * series[day - lag]`. Unsigned indices let it be vectorised."""
    total = 0.0
    for lag in range(min(len(weights), day + 1)):
        total += weights[lag] * series[np.uint64(day - lag)]
    return total


@inlined
def _mean(problem: Problem, infections: Array, log_r: Array, day: int) -> float:
    """The conditional mean of a day's infections (lambda)."""
    if day < len(problem.generation_time) - 1:
        return problem.seed_mean
    pressure = problem.imports + _weighted_past(infections, day - 1, problem.generation_time[1:])
    return np.exp(log_r[day]) * pressure


@inlined
def _log_weight(count: float, mean: float, share: float, size: float) -> float:
    """The log probability that `share` of infections of this mean are `count`, bar constants."""
    gain = count * np.log(mean) if count else 0.0
    if size == np.inf:
        return gain - share * mean
    return gain - (count + size) * np.log1p(share * mean / size)


@borrowing
def _guide(
    problem: Problem, state: State, log_r: Array, start: int, end: int, psi: Array, ratio: Array
) -> None:
    """Psi for days `start` to `end`: the renewal equation's means, after one EM step.

    It starts from the infections before `start`, which this block leaves alone.
    """
    days, lags = problem.delay.shape
    reach = min(end + lags, days)
    for day in range(max(0, start - max(lags, len(problem.generation_time))), start):
        psi[day] = state.infections[day]
    for day in range(start, reach):
        psi[day] = _mean(problem, psi, log_r, day) + 1e-3
    for day in range(start, reach):
        ratio[day] = problem.counts[day] / (_weighted_past(psi, day, problem.arrival[day]) + 1e-12)
    for day in range(start, end):
        gain = 1e-3
        for lag in range(min(lags, days - day)):
            gain += problem.delay[day, lag] * ratio[np.uint64(day + lag)]
        psi[day] *= gain / (problem.seen[day] + 1e-3)


@borrowing
def _allocate(
    rng: np.random.Generator, problem: Problem, spare: State, start: int, end: int, work: Array
) -> None:
    """Draw these days' detections over their days of infection, each as a chain of binomials.

    The chains take turns, so that no draw waits for the one before it.
    """
    psi, left, mass = work[0], work[3], work[4]
    for column in range(start, end):
        left[column] = problem.counts[column]
        mass[column] = _weighted_past(psi, column, problem.arrival[column])
    for lag in range(problem.arrival.shape[1] - 1, -1, -1):
        for column in range(max(start, lag), end):
            day, count, drawn = column - lag, int(left[column]), 0
            weight, rest = psi[day] * problem.arrival[column, lag], mass[column]
            if count and weight > 0:
                drawn = count if weight > rest * (1 - 1e-9) else binomial(rng, count, weight / rest)
            change = drawn - spare.allocation[day, lag]
            spare.allocation[day, lag] = drawn
            spare.detected[day] += change
            spare.infections[day] += change
            left[column], mass[column] = count - drawn, rest - weight


@borrowing
def _proposal_weight(problem: Problem, state: State, start: int, end: int, psi: Array) -> float:
    """Equation 13's terms in psi and pi, for the columns from `start` to `end`."""
    lags, weight = problem.delay.shape[1], 0.0
    for column in range(start, end):
        expected = _weighted_past(psi, column, problem.arrival[column])
        weight += problem.counts[column] * np.log(expected) if problem.counts[column] else 0.0
    for day in range(max(0, start - lags + 1), end):
        allocated = 0
        for lag in range(max(0, start - day), min(lags, end - day)):
            allocated += state.allocation[day, lag]
        weight -= allocated * np.log(psi[day])
    return weight


@compiled
def _reallocate(
    rng: np.random.Generator,
    problem: Problem,
    state: State,
    spare: State,
    block: Any,
    log_ratio: float,
    heat: float,
    work: Array,
) -> bool:
    """Propose the block's columns and unseen infections under the log R in `spare`.

    `block` is the range of columns, then that of days. `log_ratio` is not 0 if log R has moved.
    """
    start, end, first_unseen, end_unseen = block
    (days, lags), initial = problem.delay.shape, len(problem.generation_time) - 1
    first, last = min(max(0, start - lags + 1), first_unseen), max(end, end_unseen)
    psi, old_psi = work[0], work[1 if log_ratio else 0]
    _guide(problem, state, spare.log_r, first, end, psi, work[2])
    if log_ratio:
        _guide(problem, state, state.log_r, first, end, old_psi, work[2])
    _allocate(rng, problem, spare, start, end, work)
    if log_ratio:
        log_ratio += _proposal_weight(problem, spare, start, end, psi)
        log_ratio -= _proposal_weight(problem, state, start, end, old_psi)
    else:  # under one psi, all their other terms cancel
        for day in range(first, end):
            log_ratio -= (spare.detected[day] - state.detected[day]) * np.log(psi[day])

    for day in range(first, min(last + initial, days)):
        size = problem.size if day >= initial else np.inf
        new = _mean(problem, spare.infections, spare.log_r, day)
        old = _mean(problem, state.infections, state.log_r, day)
        share, count, old_count = 1.0, spare.infections[day], state.infections[day]
        if first_unseen <= day < end_unseen:  # drawn from its exact conditional, so summed out
            share, count, old_count = problem.seen[day], spare.detected[day], state.detected[day]
            unseen = max(0.0, 1 - share) * new
            if size < np.inf:
                unseen *= rng.gamma(count + size, 1 / (size + share * new))
            spare.infections[day] = count + rng.poisson(unseen if unseen < 1e15 else 1e15)
        log_ratio += _log_weight(count, new, share, size) - _log_weight(old_count, old, share, size)
        if size < np.inf:
            log_ratio += math.lgamma(count + size) - math.lgamma(old_count + size)
            log_ratio -= (count - old_count) * np.log(size)

    accept = heat * np.log(rng.random()) < log_ratio
    source, target = (spare, state) if accept else (state, spare)
    for day in range(first, last):
        target.detected[day], target.infections[day] = source.detected[day], source.infections[day]
        target.log_r[day] = source.log_r[day]
        for lag in range(max(0, start - day), min(lags, end - day)):
            target.allocation[day, lag] = source.allocation[day, lag]
    return accept


@inlined
def _log_prior(problem: Problem, log_r: Array, step_sd: float, start: int, end: int) -> float:
    """The random walk's terms that involve days `start` to `end`, bar constants."""
    initial = len(problem.generation_time) - 1
    total = (log_r[initial] / problem.first_sd) ** 2 if start <= initial else 0.0
    for day in range(max(start, initial + 1), min(end + 1, len(log_r))):
        total += ((log_r[day] - log_r[day - 1]) / step_sd) ** 2
    return -total / 2


@compiled
def _move_slowly(
    rng: np.random.Generator,
    problem: Problem,
    state: State,
    spare: State,
    direction: int,
    work: Array,
) -> None:
    limits, step = problem.slow_blocks[direction], rng.standard_normal()
    start, end = limits[2], limits[3]
    for day in range(start, end):
        spare.log_r[day] += step * problem.slow[direction, day]
    log_ratio = _log_prior(problem, spare.log_r, state.step_sd[0], start, end)
    log_ratio -= _log_prior(problem, state.log_r, state.step_sd[0], start, end)
    _reallocate(
        rng, problem, state, spare, (limits[0], limits[1], start, end), log_ratio, 1.0, work
    )


@compiled
def _gaussian(
    problem: Problem, state: State, log_r: Array, start: int, end: int
) -> tuple[Array, float]:
    """Appendix D's proposal around `log_r`, and the log target there.

    The rows are the bidiagonal Cholesky factor U of the precision, and U^-T b.
    """
    initial, days = len(problem.generation_time) - 1, len(log_r)
    tight, rows = state.step_sd[0] ** -2, np.empty((3, end - start))
    target = _log_prior(problem, log_r, state.step_sd[0], start, end)
    above = solved = 0.0
    for day in range(start, end):
        count, mean = state.infections[day], _mean(problem, state.infections, log_r, day)
        target += _log_weight(count, mean, 1.0, problem.size)
        damping = 1 / (1 + mean / problem.size)
        bend = mean * (1 + count / problem.size) * damping**2
        linear = (count - mean) * damping + bend * log_r[day]
        bend += (tight if day > initial else problem.first_sd**-2) + (
            tight if day < days - 1 else 0
        )
        if day == start and day > initial:
            linear += tight * log_r[day - 1]
        if day == end - 1 and day < days - 1:
            linear += tight * log_r[day + 1]
        diagonal = np.sqrt(bend - above**2)
        solved, above = (linear - above * solved) / diagonal, -tight / diagonal
        rows[0, day - start], rows[1, day - start], rows[2, day - start] = diagonal, above, solved
    return rows, target


@compiled
def _update_log_r(
    rng: np.random.Generator, problem: Problem, state: State, spare: State, start: int, end: int
) -> None:
    forth, old_target = _gaussian(problem, state, state.log_r, start, end)
    log_ratio = following = 0.0
    for i in range(end - start - 1, -1, -1):
        z = rng.standard_normal()
        following = (z + forth[2, i] - forth[1, i] * following) / forth[0, i]
        spare.log_r[start + i] = following
        log_ratio += z**2 / 2
    back, new_target = _gaussian(problem, state, spare.log_r, start, end)
    following = 0.0
    for i in range(end - start - 1, -1, -1):
        z = back[0, i] * state.log_r[start + i] + back[1, i] * following - back[2, i]
        following = state.log_r[start + i]
        log_ratio += np.log(back[0, i] / forth[0, i]) - z**2 / 2
    accept = np.log(rng.random()) < log_ratio + new_target - old_target
    source, target = (spare, state) if accept else (state, spare)
    for day in range(start, end):
        target.log_r[day] = source.log_r[day]


@compiled
def _update_step_sd(rng: np.random.Generator, problem: Problem, state: State) -> None:
    """Propose from the conditional under a flat prior, and accept by the half-normal one."""
    initial, days, old = len(problem.generation_time) - 1, len(state.log_r), state.step_sd[0]
    squares = -2 * _log_prior(problem, state.log_r, 1.0, initial + 1, days)
    new = np.sqrt(squares / rng.chisquare(days - initial - 2))
    if np.log(rng.random()) < (old**2 - new**2) / (2 * problem.step_prior**2):
        state.step_sd[0] = new
