"""The renewal equation for (day, region) infections whose log R departs from a baseline by week.

    I[t] = S[t] (1 - exp(-exp(log_r[t] + e[t]) past[t] / people))

S are those never infected, and `past` is the weighted sum of earlier infections. Seeding is as in
`renewal`. The departure e is linear between the last days of weeks, which are counted back from the
end. On those days it is a level plus a surprise, and the `lasting` share of that joins the level.

`gain` chooses coordinates and leaves the model alone. Where it is 0, `course` is e. Once seeding is
over it may be positive. Then `course = e + log(S / people) + gain * log(past)`, so a change in one
week is undone in the next few, and does not move all later infections. That has a Jacobian of 1.
"""

import numpy as np
import pytensor.tensor as pt

from epitide.arrays import Array
from epitide.kernels.cache import compiled, inlined
from epitide.kernels.lanes import rounded_up
from epitide.kernels.op import Differentiable, Tensor
from epitide.kernels.renewal import weighted_days

_FEWEST = 1e-6  # added to the past, which keeps a dying epidemic's logarithm finite
_PAST, _SUSCEPTIBLE, _RATE, _ESCAPED, _SURPRISE = range(5)  # the tape's rows


def infections(course: Tensor, *others: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The infections by day, and the departures and the surprises by week.

    The others are `lasting`, `log_r`, `seed`, `generation_time`, `start`, `seeded`, `people` and
    `gain`.
    """
    each, weeks = _RENEWAL(course, *others)[0], course.shape[0]
    return each[0], each[1, :weeks], each[2, :weeks]


def course_of(surprises: Tensor, lasting: Tensor, *others: Tensor) -> Tensor:
    """The course that gives these surprises."""
    *model, people, gain = others
    departures = (lasting * surprises).cumsum(axis=0) + (1 - lasting) * surprises
    tape, weeks = _RENEWAL(departures, lasting, *model, people, 0 * gain)[1], surprises.shape[0]
    firsts = pt.maximum(tape.shape[1] - 7 * (weeks - pt.arange(weeks)), 0)
    depletion = pt.switch(gain > 0, pt.log(tape[_SUSCEPTIBLE][firsts] / people), 0)
    return departures + depletion + gain * pt.log(tape[_PAST][firsts])


@inlined
def _days_of(week: int, weeks: int, days: int) -> tuple[int, int]:
    """Its first and last."""
    last = days - 1 - 7 * (weeks - 1 - week)
    return max(last - 6, 0), last


@compiled
def _renewal(
    course: Array,
    lasting: Array,
    log_r: Array,
    seed: Array,
    generation_time: Array,
    start: Array,
    seeded: Array,
    people: Array,
    gain: Array,
) -> tuple[Array, Array]:
    days, regions = log_r.shape
    result, tape = np.zeros((3, days, regions)), np.empty((5, days, regions))
    history, past = np.zeros((days, rounded_up(regions))), np.empty(rounded_up(regions))
    susceptible, level = people.copy(), np.zeros(regions)
    for k in range(len(course)):
        first, last = _days_of(k, len(course), days)
        for t in range(first, last + 1):
            weighted_days(history, t, -1, generation_time, past)
            for m in range(regions):
                tape[_PAST, t, m] = infectors = past[m] + _FEWEST
                tape[_SUSCEPTIBLE, t, m] = susceptible[m]
                if t == first:
                    now = course[k, m]
                    if gain[k, m] > 0:
                        now -= np.log(susceptible[m] / people[m]) + gain[k, m] * np.log(infectors)
                    result[1, k, m] = now
                    result[2, k, m] = tape[_SURPRISE, k, m] = now - level[m]
                    level[m] += lasting[k, m] * (now - level[m])
                new = seed[m] if t >= start[m] else 0.0
                if t >= seeded[m]:
                    now, earlier = result[1, k, m], result[1, max(k - 1, 0), m]
                    departure = now + (last - t) / 7 * (earlier - now)
                    rate = np.exp(log_r[t, m] + departure) * infectors / people[m]
                    caught = -np.expm1(-rate)
                    tape[_RATE, t, m], tape[_ESCAPED, t, m] = rate, 1 - caught
                    new = susceptible[m] * caught
                result[0, t, m] = history[t, m] = new
                susceptible[m] -= new
    return result, tape


@compiled
def _renewal_adjoint(
    course: Array,
    lasting: Array,
    log_r: Array,
    seed: Array,
    generation_time: Array,
    start: Array,
    seeded: Array,
    people: Array,
    gain: Array,
    tape: Array,
    bar: Array,
) -> tuple[Array, Array, Array, Array]:
    days, regions = log_r.shape
    course_bar, lasting_bar = np.zeros(course.shape), np.zeros(course.shape)
    log_r_bar, seed_bar = np.zeros(log_r.shape), np.zeros(regions)
    past_bars, later = np.zeros((days, rounded_up(regions))), np.empty(rounded_up(regions))
    susceptible_bar, level_bar = np.zeros(regions), np.zeros(regions)
    for k in range(len(course) - 1, -1, -1):
        first, last = _days_of(k, len(course), days)
        for t in range(last, first - 1, -1):
            weighted_days(past_bars, t, 1, generation_time, later)
            for m in range(regions):
                new_bar = bar[0, t, m] + later[m] - susceptible_bar[m]
                infectors, susceptible = tape[_PAST, t, m], tape[_SUSCEPTIBLE, t, m]
                if t >= seeded[m]:
                    escaped, share = tape[_ESCAPED, t, m], (last - t) / 7
                    log_bar = new_bar * susceptible * escaped * tape[_RATE, t, m]
                    susceptible_bar[m] += new_bar * (1 - escaped)
                    log_r_bar[t, m], past_bars[t, m] = log_bar, log_bar / infectors
                    course_bar[k, m] += log_bar * (1 - share)
                    course_bar[max(k - 1, 0), m] += log_bar * share
                elif t >= start[m]:
                    seed_bar[m] += new_bar
                if t == first:
                    lasting_bar[k, m] = level_bar[m] * tape[_SURPRISE, k, m]
                    surprise_bar = bar[2, k, m] + level_bar[m] * lasting[k, m]
                    level_bar[m] -= surprise_bar
                    course_bar[k, m] += bar[1, k, m] + surprise_bar
                    if gain[k, m] > 0:
                        susceptible_bar[m] -= course_bar[k, m] / susceptible
                        past_bars[t, m] -= course_bar[k, m] * gain[k, m] / infectors
    return course_bar, lasting_bar, log_r_bar, seed_bar


_RENEWAL = Differentiable(_renewal, (3, 3), _renewal_adjoint, parameters=4)
