"""Counts that no change in transmission explains, found by letting explanations compete.

Log counts are taken as Gaussian: a trend, the delayed response to a random walk of log R, chance in
transmission, weekday effects and noise. Each explanation adds one term: a step in R, a few counts
that are too high or too low, last days that are incomplete, or a lasting shift. The one with the
best posterior odds is kept, for as long as those are above even. So a fall that the delay would let
transmission cause is taken as real, and is left for the model to follow.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy import linalg, signal, sparse, special

from epitide.arrays import Array
from epitide.models.monitor.settings import stretch_of_log_r
from epitide.parts.delays import mean_delay

HIGH, LOW, INCOMPLETE, SHIFT = "high", "low", "incomplete", "shift"
_STEP, _LEAP = "step", "leap"  # real changes

_CORE, _MARGIN = 84, 14  # counts that are judged together, and those on each side that inform it
_NOISES, _PACES = np.geomspace(0.02, 1, 14), np.geomspace(0.008, 0.128, 5)
_ODDS = {_STEP: 1e-2, _LEAP: 3e-3, "stretch": 2e-3, "last": 1e-2, INCOMPLETE: 2e-3, SHIFT: 5e-4}
_SIZES = {  # the mean and sd of a term's coefficient
    _STEP: (0, 0.35),
    _LEAP: (1, 0.2),
    "stretch": (0, 1.2),
    INCOMPLETE: (1, 0.35),
    SHIFT: (0, 1),
}
_LEAPS, _LEAP_DAYS = (0.2, 0.35, 0.55, 2.2), 35  # factors on R too large to be linear in, of late
_LONGEST = 7  # days of a stretch
_LEAST_FACTOR, _LEAST_CASES = 1.35, 12  # a smaller departure is left to the model's noise
_NEARLY_COMPLETE = 0.93
_MOST_TERMS = 30


@dataclass(frozen=True)
class Anomaly:
    kind: str
    rows: Array  # the counts concerned


@dataclass(frozen=True)
class Verdict:
    anomalies: list[Anomaly]
    noise: Array  # each count's extra coefficient of variation, roughly
    weekday: Array  # each count's weekday effect


@dataclass(frozen=True)
class _Terms:
    shapes: Array  # (count, term)
    kinds: list[str]
    log_odds: Array
    means: Array
    sds: Array


def find(reports: pd.DataFrame, generation_time: Array, delay: Array) -> Verdict:
    """`reports` has `count`, `first_day`, `last_day`, `exposure` and the variance `excused`."""
    size, anomalies = len(reports), []
    noise, weekday = np.zeros(size), np.ones(size)
    for end in range(size, 0, -_CORE):
        start = max(end - _CORE, 0)
        first = max(min(start - _MARGIN, end - _CORE), 0)
        part = _Stretch(reports.iloc[first : end + _MARGIN], generation_time, delay, end == size)
        for each in part.explain():
            rows = each.rows + first
            if start <= rows[0] < end or each.kind == INCOMPLETE:
                anomalies.append(Anomaly(each.kind, rows))
        noise[start:end] = _NOISES[part.place[0]]
        weekday[start:end] = part.weekday_effects()[start - first : end - first]
    return Verdict(anomalies, noise, weekday)


class _Stretch:
    def __init__(
        self, reports: pd.DataFrame, generation_time: Array, delay: Array, latest: bool
    ) -> None:
        self.count, exposure = reports["count"].to_numpy(float), reports.exposure.to_numpy()
        first, last = (reports[key].to_numpy() for key in ("first_day", "last_day"))
        days, self.covers = np.arange(first[0] - len(delay), last[-1] + 1), last - first + 1
        average = ((first[:, None] <= days) & (days <= last[:, None])) / self.covers[:, None]
        rate = pd.Series(self.count / exposure).rolling(7, 1, center=True).median().to_numpy()
        self.y, self.usual = np.log((self.count + 1) / exposure), rate * exposure

        impulse = signal.lfilter(delay, np.append(1, -generation_time[1:]), days == days[0])
        by_day = sparse.csr_array(average) @ np.tril(linalg.toeplitz(impulse))
        stretch = stretch_of_log_r(mean_delay(generation_time))
        steps = stretch * np.cumsum(by_day[:, ::-1], axis=1)[:, ::-1]
        time, by_weekday = (first + last) / 2 - last[-1], average @ np.eye(7)[days % 7]
        lasting = np.exp(-np.abs(time[:, None] - time) / 3000)
        self.weekdays = 0.25 * (by_weekday - 1 / 7) @ (by_weekday - 1 / 7).T * lasting
        self.walk, self.by_noise = steps @ steps.T, self.covers.min() / self.covers
        own = 1 / ((self.count + self.usual) / 2 + 1) + reports.excused.to_numpy()
        chance = by_day / (np.interp(days, last, rate) + 1) @ by_day.T
        self.fixed = 400 + 0.01 * np.outer(time, time) + self.weekdays + chance + np.diag(own)
        leaps = average @ _leaps(generation_time, delay, len(days)) if latest else None
        self.terms = self._terms(steps, leaps, average, last[-1] - days)
        self.place = (len(_NOISES) // 2, 1)

    def explain(self) -> list[Anomaly]:
        terms, chosen = self.terms, list[int]()
        evidence, self.place = self._best(self.fixed, self.y)
        while len(chosen) < min(_MOST_TERMS, len(self.y) // 3):
            inverse = np.linalg.inv(self._covariance(self.fixed, self.place))
            pulled = inverse @ terms.shapes
            pull, tight = self.y @ pulled, np.einsum("ij,ij->j", terms.shapes, pulled)
            left, spread = pull - terms.means * tight, 1 + terms.sds**2 * tight
            gain = terms.means * (pull + left) + (left * terms.sds) ** 2 / spread - np.log(spread)
            score = gain / 2 + terms.log_odds
            score[chosen] = -np.inf
            best = int(score.argmax())
            shape = terms.shapes[:, best]
            fixed = self.fixed + terms.sds[best] ** 2 * np.outer(shape, shape)
            y = self.y - terms.means[best] * shape
            better, place = self._best(fixed, y)
            if better + terms.log_odds[best] <= evidence:
                break
            evidence, self.place, self.fixed, self.y = better, place, fixed, y
            chosen.append(best)
        weights = self._weights() @ terms.shapes[:, chosen]
        sizes = terms.means[chosen] + terms.sds[chosen] ** 2 * weights
        found = (self._anomaly(index, size) for index, size in zip(chosen, sizes, strict=True))
        return [each for each in found if each]

    def weekday_effects(self) -> Array:
        return np.exp(self.weekdays @ self._weights())

    def _weights(self) -> Array:
        return np.linalg.solve(self._covariance(self.fixed, self.place), self.y)

    def _anomaly(self, index: int, size: float) -> Anomaly | None:
        kind, effect = self.terms.kinds[index], size * self.terms.shapes[:, index]
        rows = np.flatnonzero(effect < np.log(_NEARLY_COMPLETE) if kind == INCOMPLETE else effect)
        if kind in (_STEP, _LEAP) or not len(rows):
            return None
        cases = abs(((self.count + 1) * -np.expm1(-effect))[rows[:_LONGEST]].sum())
        if abs(effect[rows[-1]]) < np.log(_LEAST_FACTOR) or cases < _LEAST_CASES:
            return None
        kind = kind if kind != "stretch" else HIGH if size > 0 else LOW
        return Anomaly(kind, rows)

    def _covariance(self, fixed: Array, place: tuple[int, int]) -> Array:
        noise = np.diag(_NOISES[place[0]] ** 2 * self.by_noise)
        return fixed + _PACES[place[1]] ** 2 * self.walk + noise

    def _best(self, fixed: Array, y: Array) -> tuple[float, tuple[int, int]]:
        """The log evidence at the best noise and pace of change, by climbing their grid."""
        seen, place = dict[tuple[int, int], float](), self.place
        while True:
            for down, across in ((0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)):
                near = place[0] + down, place[1] + across
                if near not in seen and 0 <= near[0] < len(_NOISES) and 0 <= near[1] < len(_PACES):
                    root = linalg.cholesky(self._covariance(fixed, near), True, check_finite=False)
                    white = linalg.solve_triangular(root, y, lower=True, check_finite=False)
                    seen[near] = -white @ white / 2 - np.log(root.diagonal()).sum()
            if (best := max(seen, key=seen.__getitem__)) == place:
                return seen[place], place
            place = best

    def _terms(self, steps: Array, leaps: Array | None, average: Array, ages: Array) -> _Terms:
        latest = leaps is not None
        size, found = len(self.y), [(_STEP, steps, _ODDS[_STEP])]
        since = np.tri(size, size + 1)  # column j marks the counts from j on
        for length in range(1, min(_LONGEST // self.covers.min(), size // 3) + 1):
            boxes, rarer = since[:, :-length] - since[:, length:], 0.6 ** (length - 1)
            found.append(("stretch", boxes, _ODDS["stretch"] * rarer))
            found += [("stretch", boxes[:, -1:], _ODDS["last"] * rarer**0.5)] * latest
        found.append((SHIFT, since[:, 4:-4], _ODDS[SHIFT]))
        if leaps is not None:
            found.append((_LEAP, np.log(leaps), _ODDS[_LEAP]))
            level = np.median(self.count[-max(14 // self.covers.min(), 3) :])
            shapes = np.log((level * average @ _completeness(ages) + 1) / (level + 1))
            found.append((INCOMPLETE, shapes, _ODDS[INCOMPLETE]))
        kinds = [kind for kind, shapes, _ in found for _ in range(shapes.shape[1])]
        odds = np.concatenate([np.full(shapes.shape[1], each) for _, shapes, each in found])
        means, sds = np.array([_SIZES[kind] for kind in kinds]).T
        return _Terms(np.hstack([each[1] for each in found]), kinds, np.log(odds), means, sds)


def _leaps(generation_time: Array, delay: Array, days: int) -> Array:
    """Counts by day, over what they would have been, for each leap in R on each recent day."""
    columns, recent = [], min(_LEAP_DAYS, days)
    for factor in _LEAPS:
        feedback = np.append(1, -factor * generation_time[1:])
        change = signal.lfilter(delay, feedback, np.full(recent, factor - 1))
        columns.append(1 + np.pad(np.tril(linalg.toeplitz(change)), ((days - recent, 0), (0, 0))))
    return np.hstack(columns).clip(1e-6)


def _completeness(ages: Array) -> Array:
    """Shares reported by each age: under gamma lags, and with only some reports late."""
    lags = product((0.7, 1.5, 2.5, 4, 6, 9), (1.2, 3))
    shares = [special.gammainc(shape, (ages + 0.5) * shape / mean) for mean, shape in lags]
    shares += [1 - late * np.exp(-ages / mean) for late, mean in product((0.4, 0.7), (1, 2, 4))]
    return np.column_stack(shares)
