"""What each explanation would add to a stretch of log counts, and how often each comes about."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import product

import numpy as np
from scipy import linalg, signal, special

from epitide.arrays import Array
from epitide.monitoring.explanations import CLUSTER, INCOMPLETE, REAL, SHIFT
from epitide.parts.delays import mean_delay

STRETCH = "stretch"  # of counts that are too high or too low
LONGEST = 7  # days of a stretch, or else two counts
SHIFT_SD = 0.7  # of a shift's log factor

# Prior odds, for each day or count on which a term may begin.
_STEP, _SHIFT, _CLUSTER, _STRETCH, _LAST = 1e-2, 5e-4, 5e-4, 2e-3, 1e-2
_LAG, _PART = 3e-3, 3e-2  # and for each lag of reports, or number of days that a total lacks
# Those of factors on R that are too large to be linear in, on the last days.
_LEAPS, _LEAP_DAYS = {0.03: 1e-4, 0.2: 5e-4, 0.35: 1.5e-3, 0.55: 3e-3, 2.2: 1.5e-3}, 35
_CLUSTERS = (0.8, 2, 5, 12)  # by how many times their level a cluster raises the counts
_LARGE_CLUSTER = 500  # people; far larger ones are very rare


@dataclass(frozen=True)
class Setting:
    """What is known of a series before its counts are seen."""

    clusters: bool = True  # whether they may explain a rise, as they do of one region's infections
    late_shifts: float = 1  # a factor on the odds of a shift in the last two weeks
    changes: Sequence[int] = ()  # days on which counting is known to have changed
    ended: bool = False  # whether a fall to nothing follows, so that these counts are not the last


@dataclass(frozen=True)
class Terms:
    """The last axis is that of the terms. Each is a shape times a normal coefficient."""

    shapes: Array  # (count, term)
    kinds: Array
    days: Array  # on which each begins to show in the counts
    means: Array
    sds: Array
    odds_up: Array  # log prior odds, if the coefficient is positive
    odds_down: Array
    units: Array  # what a coefficient of 1 stands for: a log factor, or the people in a cluster

    def __getitem__(self, which: Array | list[int]) -> "Terms":
        return Terms(*(getattr(self, each.name)[..., which] for each in fields(self)))


@dataclass(frozen=True)
class Response:
    """How the counts of a stretch follow from its days."""

    days: Array
    average: Array  # (count, day): the days that each count covers
    by_day: Array  # (count, day): the response to a change in one day's log infections
    steps: Array  # and to a lasting change in log R
    stretch: float  # which is of this size
    rate: Array  # the usual count on each day


def candidates(
    response: Response, generation_time: Array, delay: Array, latest: bool, setting: Setting
) -> Terms:
    """Some explanations are of the `latest` counts only."""
    days, average = response.days, response.average
    size, starts = len(average), days[(average > 0).argmax(axis=1)]
    step, lag = round(1 / average.max()), round(mean_delay(delay))
    found = [_terms(REAL, response.steps, days + lag, (0, 0.35), _STEP, units=response.stretch)]

    since = np.tri(size, size + 1)  # column j marks the counts from j on
    for length in range(1, min(max(LONGEST // step, 2), size // 3) + 1):
        boxes = since[:, :-length] - since[:, length:]
        down, up = (rarer ** ((length - 1) * step**0.5) for rarer in (0.6, 0.4))
        either = _STRETCH * up, _STRETCH * down
        found.append(_terms(STRETCH, boxes, starts[: size + 1 - length], (0, 1.2), *either))
        if latest:
            either = _LAST * up, _LAST * down**0.5
            found.append(_terms(STRETCH, boxes[:, -1:], starts[-length], (0, 1.2), *either))

    # Rules of counting change between counts more often than within one.
    later = days >= starts[min(4 if step == 1 else 2, size - 1)]
    odds = _SHIFT * np.where(np.isin(days[later], starts), 2 * step - 1, 1)
    odds = odds * np.where(days[later] > days[-1] - 2 * LONGEST, setting.late_shifts, 1)
    found.append(_terms(SHIFT, shifted(response, days[later]), days[later], (0, SHIFT_SD), odds))

    generation, seen = mean_delay(generation_time), days >= starts[0]
    before = np.interp(days[seen] - LONGEST / 2, days, response.rate) + 1
    for times in _CLUSTERS if setting.clusters else ():
        people = times * generation * before
        shapes = np.log1p(times * generation * response.by_day[:, seen])
        odds = _CLUSTER / (1 + (people / _LARGE_CLUSTER) ** 2)
        found.append(_terms(CLUSTER, shapes, days[seen] + lag, (1, 0.2), odds, units=people))

    if latest:
        recent = days[-_LEAP_DAYS:]
        for factor, prior in _LEAPS.items():
            shapes = np.log(average @ _leap(factor, generation_time, delay, len(days)))
            found.append(_terms(REAL, shapes, recent + lag, (1, 0.2), prior, units=np.log(factor)))
        ages, level = days[-1] - days, response.rate[-7] * step
        parts = 1.0 * (ages[:, None] >= np.arange(1, min(step, 7)) * max(step // 7, 1))
        for shares, prior in ((_completeness(ages), _LAG), (parts, _PART)):
            shapes = np.log((level * average @ shares + 1) / (level + 1))
            found.append(_terms(INCOMPLETE, shapes, starts[-1], (1, 0.35), prior))
    names = [each.name for each in fields(Terms)]
    terms = Terms(*(np.concatenate([getattr(each, name) for each in found], -1) for name in names))
    declared = (abs(terms.days[:, None] - np.array(setting.changes)) < max(step, 3)).any(axis=1)
    return terms[(terms.kinds == REAL) | ~declared]


def shifted(response: Response, days: Array) -> Array:
    """(count, day): the part of each count that is of that day or later."""
    return response.average @ (response.days[:, None] >= days)


def _terms(
    kind: str,
    shapes: Array,
    days: Array,
    coefficient: tuple[float, float],
    odds: Array | float,
    odds_down: float | None = None,
    units: Array | float = 1.0,
) -> Terms:
    up, down = np.log(odds), np.log(odds if odds_down is None else odds_down)
    values = (kind, days, *coefficient, up, down, units)
    return Terms(shapes, *(np.broadcast_to(each, shapes.shape[1]) for each in values))


def _leap(factor: float, generation_time: Array, delay: Array, days: int) -> Array:
    """Counts by day, over what they would have been, for a leap in R on each recent day."""
    recent, feedback = min(_LEAP_DAYS, days), np.append(1, -factor * generation_time[1:])
    change = signal.lfilter(delay, feedback, np.full(recent, factor - 1))
    return (1 + np.pad(np.tril(linalg.toeplitz(change)), ((days - recent, 0), (0, 0)))).clip(1e-6)


def _completeness(ages: Array) -> Array:
    """Shares reported by each age: under gamma lags, and with only some reports late."""
    lags = product((0.7, 1.5, 2.5, 4, 6, 9), (1.2, 3))
    shares = [special.gammainc(shape, (ages + 0.5) * shape / mean) for mean, shape in lags]
    shares += [1 - late * np.exp(-ages / mean) for late, mean in product((0.4, 0.7), (1, 2, 4))]
    return np.column_stack(shares)
