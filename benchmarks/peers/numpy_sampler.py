"""The sweep of `epitide.kernels.exact` in plain NumPy, for Poisson infections and a known step sd.

Everything but the recursions in time is vectorised. Random numbers are drawn in the kernel's
order, so that with the kernel's binomial draws the same seed must give the same chain.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg
from scipy.special import xlogy

from epitide.arrays import Array
from epitide.kernels.exact import Problem, State

_COLUMNS = 7
_WALK_BLOCK = 80


class NumpySampler:
    def __init__(self, problem: Problem, state: State, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.step_sd = problem, rng, state.step_sd[0]
        self.multinomial: Callable[[Array, Array], Array] = rng.multinomial
        self.days, self.lags = problem.delay.shape
        self.initial = len(problem.generation_time) - 1
        self.weights = problem.generation_time[:0:-1].copy()
        self.infections, self.log_r = state.infections.copy(), state.log_r.copy()
        self.detected = state.detected.astype(float)

        # Here rows are days of detection, and columns the possible lags, the longest first.
        lag = np.flatnonzero(problem.delay.any(axis=0))[::-1]
        source = np.arange(self.days)[:, None] - lag
        self.source = source.clip(0)
        self.delay = np.where(source >= 0, problem.delay[self.source, lag], 0)
        self.allocation = np.where(source >= 0, state.allocation[self.source, lag], 0)
        self.detection = (np.arange(self.days)[:, None] + np.arange(self.lags)).clip(
            max=self.days - 1
        )

    def sweep(self) -> None:
        problem = self.problem
        for start, end in self._blocks(problem.first, _COLUMNS):
            first = 0 if start == problem.first else max(start - problem.lag, 0)
            last = self.days if end == self.days else max(end - problem.lag, 0)
            self._reallocate(start, end, first, last, self.log_r)
        for start, end in self._blocks(self.initial, _WALK_BLOCK):
            self._update_log_r(start, end)
        for direction, block in zip(problem.slow, problem.slow_blocks, strict=True):
            if self.rng.random() < 3 / len(problem.slow):
                self._reallocate(*block, self.log_r + self.rng.standard_normal() * direction)

    def _blocks(self, first: int, length: int) -> list[tuple[int, int]]:
        starts = [first, *range(first + 1 + self.rng.integers(0, length), self.days, length)]
        return list(zip(starts, [*starts[1:], self.days], strict=True))

    def _mean(self, infections: Array, log_r: Array, day: int) -> float:
        if day < self.initial:
            return self.problem.seed_mean
        pressure = self.weights @ infections[day - self.initial : day] + self.problem.imports
        return np.exp(log_r[day]) * pressure

    def _means(self, infections: Array, log_r: Array, start: int, end: int) -> Array:
        means, first = np.full(end - start, self.problem.seed_mean), max(start, self.initial)
        pressure = np.correlate(infections[first - self.initial : end - 1], self.weights)
        means[first - start :] = np.exp(log_r[first:end]) * (pressure + self.problem.imports)
        return means

    def _guide(self, log_r: Array, start: int, end: int) -> Array:
        problem, psi, ratio = self.problem, self.infections.copy(), np.zeros(self.days)
        ahead, block = slice(start, min(end + self.lags, self.days)), slice(start, end)
        for day in range(ahead.start, ahead.stop):
            psi[day] = self._mean(psi, log_r, day) + 1e-3
        expected = (psi[self.source[ahead]] * self.delay[ahead]).sum(axis=1)
        ratio[ahead] = problem.counts[ahead] / (expected + 1e-12)
        gain = (problem.delay[block] * ratio[self.detection[block]]).sum(axis=1)
        psi[block] *= (gain + 1e-3) / (problem.seen[block] + 1e-3)
        return psi

    def _proposal_weight(self, allocation: Array, columns: slice, psi: Array) -> float:
        at_source = psi[self.source[columns]]
        expected = (at_source * self.delay[columns]).sum(axis=1)
        totals = xlogy(self.problem.counts[columns], expected).sum()
        return totals - xlogy(allocation, at_source).sum()

    def _log_prior(self, log_r: Array) -> float:
        steps = np.diff(log_r[self.initial :]) / self.step_sd
        return -((log_r[self.initial] / self.problem.first_sd) ** 2 + steps @ steps) / 2

    def _reallocate(
        self, start: int, end: int, first_unseen: int, end_unseen: int, log_r: Array
    ) -> None:
        problem, columns = self.problem, slice(start, end)
        first = min(max(0, start - self.lags + 1), first_unseen)
        psi = old_psi = self._guide(log_r, first, end)
        log_ratio = 0.0
        if log_r is not self.log_r:
            old_psi = self._guide(self.log_r, first, end)
            log_ratio = self._log_prior(log_r) - self._log_prior(self.log_r)

        weights = psi[self.source[columns]] * self.delay[columns]
        shares = weights / weights.sum(axis=1, keepdims=True)
        drawn, old = self.multinomial(problem.counts[columns], shares), self.allocation[columns]
        log_ratio += self._proposal_weight(drawn, columns, psi)
        log_ratio -= self._proposal_weight(old, columns, old_psi)
        change = np.bincount(self.source[columns].ravel(), (drawn - old).ravel(), self.days)
        detected, infections = self.detected + change, self.infections + change
        for day in range(first_unseen, end_unseen):
            unseen = max(0.0, 1 - problem.seen[day]) * self._mean(infections, log_r, day)
            infections[day] = detected[day] + self.rng.poisson(min(unseen, 1e15))

        last = min(max(end, end_unseen) + self.initial, self.days)
        day = np.arange(first, last)
        redrawn = (first_unseen <= day) & (day < end_unseen)
        share = np.where(redrawn, problem.seen[day], 1)

        def log_target(infections: Array, detected: Array, log_r: Array) -> float:
            means = self._means(infections, log_r, first, last)
            counts = np.where(redrawn, detected[day], infections[day])
            return np.sum(xlogy(counts, means) - share * means)

        log_ratio += log_target(infections, detected, log_r)
        log_ratio -= log_target(self.infections, self.detected, self.log_r)
        if np.log(self.rng.random()) < log_ratio:
            self.allocation[columns] = drawn
            self.infections, self.detected, self.log_r = infections, detected, log_r

    def _gaussian(self, log_r: Array, start: int, end: int) -> tuple[Array, Array, float]:
        """The proposal around `log_r`, as its banded factor U and its mean, and the log target."""
        counts, means = self.infections[start:end], self._means(self.infections, log_r, start, end)
        tight = self.step_sd**-2
        precision = np.stack([np.full(end - start, -tight), means + 2 * tight])
        linear = counts - means + means * log_r[start:end]
        if start > self.initial:
            linear[0] += tight * log_r[start - 1]
        else:
            precision[1, 0] += self.problem.first_sd**-2 - tight
        if end < self.days:
            linear[-1] += tight * log_r[end]
        else:
            precision[1, -1] -= tight
        factor = linalg.cholesky_banded(precision, check_finite=False)
        centre = linalg.cho_solve_banded((factor, False), linear, check_finite=False)
        return factor, centre, self._log_prior(log_r) + np.sum(xlogy(counts, means) - means)

    def _update_log_r(self, start: int, end: int) -> None:
        forth, centre, old_target = self._gaussian(self.log_r, start, end)
        noise, log_r = self.rng.standard_normal(end - start)[::-1], self.log_r.copy()
        log_r[start:end] = centre + linalg.solve_banded((0, 1), forth, noise, check_finite=False)
        back, centre, new_target = self._gaussian(log_r, start, end)
        offset = self.log_r[start:end] - centre
        old_noise = back[1] * offset + np.append(back[0, 1:] * offset[1:], 0)
        log_ratio = np.log(back[1] / forth[1]).sum() + (noise @ noise - old_noise @ old_noise) / 2
        if np.log(self.rng.random()) < log_ratio + new_target - old_target:
            self.log_r = log_r
