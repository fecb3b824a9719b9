"""Odd stretches of counts, and the odds of each explanation of them.

Log counts are taken as Gaussian: a trend, the delayed response to a random walk of log R, chance in
transmission, weekday effects and noise. Each explanation adds one of the `terms`. A search adds the
likeliest, for as long as its posterior odds are above even. Each is then taken out again, and
weighed against all that could stand in its place. So a fall that the delay would let transmission
cause is real, one that is too abrupt is a fault of reporting, and one in between may be either.
"""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd
from scipy import linalg, signal, sparse, special

from epitide.arrays import Array
from epitide.monitoring import explanations as kinds
from epitide.monitoring.explanations import CLUSTER, REAL, SHIFT, Event, Explanation, event
from epitide.monitoring.terms import (
    LONGEST,
    STRETCH,
    Response,
    Setting,
    Terms,
    candidates,
    shifted,
)
from epitide.parts.delays import mean_delay
from epitide.parts.transmission.persistence import stretch_of_log_r

CORE, _MARGIN = 84, 14  # counts that are judged together, and those on each side that inform it
_NOISES, _PACES = np.geomspace(0.02, 1, 14), np.geomspace(0.008, 0.128, 5)
_SUPERSPREADING = {0: 0.8, 8: 0.2}  # the chance of each variance of infections beyond Poisson's
_LEAST_FACTOR, _LEAST_CASES = 1.35, 12  # a smaller departure of a day is left to the model's noise
_NEARLY_COMPLETE = 0.93
_MOST_TERMS = 30
_NEAR, _LATELY = 14, 28  # days
_ALIKE = 0.5  # the correlation from which two terms explain the same thing
_WORTH_WEIGHING = -6  # log odds of a recent fault that the search left out
_UNREMARKABLE = 0.82  # the chance of no fault, from which such counts are left alone
_CLEAR_STEP, _RAMP = 3, 1.5  # log odds over a smooth change; sds of its day, on either side
_LOADING = 0.8, 0.4  # the mean and sd of a region's response to what all regions have in common


@dataclass(frozen=True)
class Verdict:
    events: list[Event]
    noise: Array  # each count's extra coefficient of variation, roughly
    weekday: Array  # each count's weekday effect


@dataclass(frozen=True)
class _State:
    """The log counts less the means of some terms, and a covariance with those terms' added."""

    y: Array
    fixed: Array

    def with_terms(self, terms: Terms) -> "_State":
        spread = terms.shapes * terms.sds
        return _State(self.y - terms.shapes @ terms.means, self.fixed + spread @ spread.T)


def find(reports: pd.DataFrame, generation_time: Array, delay: Array, setting: Setting) -> Verdict:
    """`reports` has `count`, `first_day`, `last_day`, `exposure` and the variance `excused`.

    It may have the log level that is `common` to pooled regions.
    """
    size, events = len(reports), []
    noise, weekday = np.zeros(size), np.ones(size)
    for end in range(size, 0, -CORE):
        start = max(end - CORE, 0)
        first = max(min(start - _MARGIN, end - CORE), 0)
        rows = reports.iloc[first : end + _MARGIN]
        part = _Stretch(rows, generation_time, delay, end == size and not setting.ended, setting)
        after = reports.last_day.iloc[start - 1] if start else -np.inf
        until = reports.last_day.iloc[end - 1] if end < size else np.inf
        events += part.events(after, until)
        noise[start:end] = _NOISES[part.place[0]]
        weekday[start:end] = part.weekday_effects()[start - first : end - first]
    return Verdict(events, noise, weekday)


class _Stretch:
    def __init__(
        self,
        reports: pd.DataFrame,
        generation_time: Array,
        delay: Array,
        latest: bool,
        setting: Setting,
    ) -> None:
        self.count, exposure = reports["count"].to_numpy(float), reports.exposure.to_numpy()
        self.first, self.last = first, last = [
            reports[key].to_numpy() for key in ("first_day", "last_day")
        ]
        days, self.covers = np.arange(first[0] - len(delay), last[-1] + 1), last - first + 1
        average = ((first[:, None] <= days) & (days <= last[:, None])) / self.covers[:, None]
        rate = pd.Series(self.count / exposure).rolling(7, 1, center=True).median().to_numpy()
        y, self.latest, self.lag = np.log((self.count + 1) / exposure), latest, mean_delay(delay)

        impulse = signal.lfilter(delay, np.append(1, -generation_time[1:]), days == days[0])
        by_day = sparse.csr_array(average) @ np.tril(linalg.toeplitz(impulse))
        stretch = stretch_of_log_r(mean_delay(generation_time))
        steps = stretch * np.cumsum(by_day[:, ::-1], axis=1)[:, ::-1]
        before = pd.Series(self.count / exposure).rolling(max(7 // self.covers.min(), 1), 1).mean()
        response = Response(days, average, by_day, steps, stretch, np.interp(days, last, before))
        time, by_weekday = (first + last) / 2 - last[-1], average @ np.eye(7)[days % 7]
        lasting = np.exp(-np.abs(time[:, None] - time) / 3000)
        self.weekdays = 0.25 * (by_weekday - 1 / 7) @ (by_weekday - 1 / 7).T * lasting
        self.walk, self.by_noise = steps @ steps.T, self.covers.min() / self.covers
        own = 1 / ((self.count + rate * exposure) / 2 + 1) + reports.excused.to_numpy()
        self.chance = by_day / (np.interp(days, last, rate) + 1) @ by_day.T
        fixed = 400 + 0.01 * np.outer(time, time) + self.weekdays + self.chance + np.diag(own)
        if latest and "common" in reports:
            common = (reports.common - reports.common.mean()).to_numpy()
            y, fixed = y - _LOADING[0] * common, fixed + _LOADING[1] ** 2 * np.outer(common, common)
        self.changes = np.array([day for day in setting.changes if first[0] < day <= last[-1]], int)
        self.known = shifted(response, self.changes)
        self.bare = _State(y, fixed + self.known @ self.known.T)
        self.terms = candidates(response, generation_time, delay, latest, setting)
        self.place = (len(_NOISES) // 2, 1)
        self.chosen = self._search()

    def events(self, after: float, until: float) -> list[Event]:
        """Those that begin in this range of days, and may be more than a smooth change in R."""
        terms, state = self.terms, self._with(self.chosen)
        sizes = self._weights(state) @ self.known
        found = [
            Event((Explanation(SHIFT, day, day, size),), declared=True)
            for day, size in zip(self.changes.tolist(), sizes, strict=True)
            if after < day <= until
        ]
        waiting = sorted(self.chosen, key=lambda index: terms.kinds[index] == REAL)
        if self.latest:
            odds = self._odds(state, terms)[0]
            open_ = (terms.kinds != REAL) & (terms.days > self.last[-1] - _LATELY)
            for index in self.chosen:
                open_ &= abs(terms.days - terms.days[index]) > LONGEST
            if (odds := np.where(open_, odds, -np.inf)).max() > _WORTH_WEIGHING:
                waiting.append(int(odds.argmax()))
        while waiting:
            index = waiting.pop(0)
            near = abs(terms.days - terms.days[index]) <= _NEAR
            alike = (REAL, kinds.INCOMPLETE) if terms.kinds[index] == kinds.INCOMPLETE else (REAL,)
            steps = [each for each in self.chosen if near[each] and terms.kinds[each] in alike]
            waiting = [each for each in waiting if each not in steps]
            if after < terms.days[index] <= until:
                others = [each for each in self.chosen if each not in (index, *steps)]
                weighed = self._weighed(index, self._with(others), near)
                real = sum(each.chance for each in weighed.explanations if each.kind == REAL)
                found += [weighed] * (index in self.chosen or real < _UNREMARKABLE)
        return [
            each for each in found if any(one.kind != REAL or one.size for one in each.explanations)
        ]

    def weekday_effects(self) -> Array:
        return np.exp(self.weekdays @ self._weights(self._with(self.chosen)))

    def _search(self) -> list[int]:
        state, chosen = self.bare, list[int]()
        evidence, self.place = self._best(state)
        while len(chosen) < min(_MOST_TERMS, len(state.y) // 3):
            odds, prior, _ = self._odds(state, self.terms)
            odds[chosen] = -np.inf
            best = int(odds.argmax())
            better, place = self._best(added := state.with_terms(self.terms[[best]]))
            if better + prior[best] <= evidence:
                break
            evidence, self.place, state = better, place, added
            chosen.append(best)
        return chosen

    def _weighed(self, index: int, state: _State, near: Array) -> Event:
        """The term at `index` against its rivals. `state` has all the other terms."""
        terms = self.terms[near]
        anchor, inverse = self.terms.shapes[:, index], np.linalg.inv(self._covariance(state))
        pulled = inverse @ terms.shapes
        lengths = np.einsum("ij,ij->j", terms.shapes, pulled) * (anchor @ inverse @ anchor)
        terms = terms[(terms.kinds == REAL) | ((anchor @ pulled) ** 2 > _ALIKE**2 * lengths)]
        nothing, evidences, sizes = self._evidences(state, terms)
        low = (terms.kinds == kinds.INCOMPLETE) | ((terms.kinds == STRETCH) & (sizes < 0))
        classes, steps = np.where(low, kinds.LOW, terms.kinds), terms[terms.kinds == REAL]
        real = self._step(steps, nothing, evidences[classes == REAL], sizes[classes == REAL])
        logs, found = [nothing], [real]
        for name in np.unique(classes):
            within = np.where(classes == name, evidences, -np.inf)
            best, total = int(within.argmax()), special.logsumexp(within)
            if name != REAL and total < max(nothing, evidences.max()) + _WORTH_WEIGHING:
                continue
            # R may change as well. Two of its steps are the same pair in either order.
            alone, more, _ = self._evidences(state.with_terms(terms[[best]]), steps)
            further = special.logsumexp(more) - alone - np.log(2) * (name == REAL)
            logs.append(total + np.logaddexp(0, further))
            slight = real if name == REAL else replace(real, size=0.0)
            found.append(self._explanation(terms[[best]], sizes[best]) or slight)
        chances = pd.Series(special.softmax(logs)).groupby(pd.Series(found), sort=False).sum()
        return event([replace(each, chance=chance) for each, chance in chances.items()])

    def _step(self, steps: Terms, nothing: float, evidences: Array, sizes: Array) -> Explanation:
        """The real change, with the days and the size of a step in R if that is clearly needed."""
        weights = special.softmax(evidences)
        day = weights @ steps.days
        spread = max(_RAMP * np.sqrt(weights @ (steps.days - day) ** 2), 1)
        first, last = np.round(day - round(self.lag) + np.array([-spread, spread])).astype(int)
        needed = special.logsumexp(evidences) - nothing > _CLEAR_STEP
        size = float(weights @ (sizes * steps.units)) if needed else 0.0
        return Explanation(REAL, int(first), int(last), size)

    def _explanation(self, term: Terms, size: float) -> Explanation | None:
        """None for a change in R, and for a departure too small to matter."""
        kind, day, effect = str(term.kinds[0]), int(term.days[0]), size * term.shapes[:, 0]
        least = np.log(_NEARLY_COMPLETE)
        rows = np.flatnonzero(effect < least if kind == kinds.INCOMPLETE else effect)
        if kind == REAL or not len(rows):
            return None
        cases = abs(((self.count + 1) * -np.expm1(-effect))[rows[: 2 * LONGEST]].sum())
        noise = np.log(_LEAST_FACTOR) / np.sqrt(self.covers[rows[-1]])
        if abs(effect[rows[-1]]) < noise or cases < _LEAST_CASES:
            return None
        if kind == CLUSTER:
            day -= round(self.lag)
            return Explanation(kind, day, day, float(term.units[0] * size**2))
        if kind == SHIFT:
            return Explanation(kind, day, day, float(size))
        kind = kind if kind != STRETCH else kinds.HIGH if size > 0 else kinds.LOW
        return Explanation(kind, int(self.first[rows[0]]), int(self.last[rows[-1]]))

    def _with(self, chosen: list[int]) -> _State:
        return self.bare.with_terms(self.terms[chosen])

    def _weights(self, state: _State) -> Array:
        return np.linalg.solve(self._covariance(state), state.y)

    def _covariance(self, state: _State, place: tuple[int, int] | None = None) -> Array:
        noise, pace = place or self.place
        own = np.diag(_NOISES[noise] ** 2 * self.by_noise)
        return state.fixed + _PACES[pace] ** 2 * self.walk + own

    def _odds(self, state: _State, terms: Terms) -> tuple[Array, Array, Array]:
        """Those of `_gains`, at the present noise and pace of change."""
        pulled = np.linalg.inv(self._covariance(state)) @ terms.shapes
        return _gains(terms, state.y @ pulled, np.einsum("ij,ij->j", terms.shapes, pulled))

    def _evidences(self, state: _State, terms: Terms) -> tuple[float, Array, Array]:
        """Over every noise, pace and degree of superspreading: the log evidence with no term, that
        with each times its prior odds, and each one's coefficient."""
        scale, nothing, evidences, sizes = self.by_noise**-0.5, [], [], []
        for pace, (more, prior) in product(_PACES, _SUPERSPREADING.items()):
            covariance = state.fixed + pace**2 * self.walk + more * self.chance
            values, axes = np.linalg.eigh(np.outer(scale, scale) * covariance)
            y, shapes = (scale * state.y) @ axes, (axes.T * scale) @ terms.shapes
            precisions = 1 / (values.clip(0) + _NOISES[:, None] ** 2)  # (noise, axis)
            nothing.append((np.log(precisions).sum(axis=1) - precisions @ y**2) / 2 + np.log(prior))
            odds, _, size = _gains(terms, (precisions * y) @ shapes, precisions @ shapes**2)
            evidences.append(nothing[-1][:, None] + odds)
            sizes.append(size)
        every = np.concatenate(evidences)
        size = (special.softmax(every, axis=0) * np.concatenate(sizes)).sum(axis=0)
        return special.logsumexp(nothing), special.logsumexp(every, axis=0), size

    def _best(self, state: _State) -> tuple[float, tuple[int, int]]:
        """The log evidence at the best noise and pace of change, by climbing their grid."""
        seen, place = dict[tuple[int, int], float](), self.place
        while True:
            for down, across in ((0, 0), (-1, 0), (1, 0), (0, -1), (0, 1)):
                near = place[0] + down, place[1] + across
                if near not in seen and 0 <= near[0] < len(_NOISES) and 0 <= near[1] < len(_PACES):
                    root = linalg.cholesky(self._covariance(state, near), True, check_finite=False)
                    white = linalg.solve_triangular(root, state.y, lower=True, check_finite=False)
                    seen[near] = -white @ white / 2 - np.log(root.diagonal()).sum()
            if (best := max(seen, key=seen.__getitem__)) == place:
                return seen[place], place
            place = best


def _gains(terms: Terms, pull: Array, tight: Array) -> tuple[Array, Array, Array]:
    """Each term's log posterior odds, its log prior odds and its coefficient's posterior mean.

    `pull` is its shape's product with the log counts under their precision, `tight` with itself.
    """
    left, spread = pull - terms.means * tight, 1 + terms.sds**2 * tight
    gain = terms.means * (pull + left) + (left * terms.sds) ** 2 / spread - np.log(spread)
    size = terms.means + terms.sds**2 * left / spread
    prior = np.where(size > 0, terms.odds_up, terms.odds_down)
    return gain / 2 + prior, prior, size
