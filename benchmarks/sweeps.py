"""The exact renewal sampler's sweep, compiled and in NumPy, from a state that has settled."""

from copy import deepcopy
from functools import partial

import numpy as np

from benchmarks.agreement import TOLERANCE
from benchmarks.cases import Case, settings
from benchmarks.errors import DisagreementError
from benchmarks.peers.numpy_sampler import NumpySampler
from benchmarks.timing import Task, repeated
from epitide.arrays import Array
from epitide.kernels.binomial import binomial
from epitide.kernels.exact import run
from epitide.models.renewal.exact import initial_state, pose
from epitide.models.renewal.guesses import guess_infections

_HEATS = np.append(np.geomspace(1000, 1, 100), np.ones(50))  # of the sweeps that settle a chain
_COMPARED_SWEEPS = 5


class Chain:
    def __init__(self, case: Case) -> None:
        data, spec = case.data, case.plan.model
        self.problem, self.rng = pose(data, spec), np.random.default_rng(settings().seed)
        self.state = initial_state(data, spec, self.problem, guess_infections(data), self.rng)
        self._spare, self._accepted = deepcopy(self.state), np.zeros((2, data.sizes["date"]))
        for heat in _HEATS:
            self._advance(1, heat)

    def task(self) -> Task:
        return lambda sweeps: repeated(lambda: self._advance(sweeps))(1)

    def numpy_task(self) -> Task:
        """The NumPy version, once it has made the same draws from the same random numbers."""
        twin = NumpySampler(self.problem, self.state, deepcopy(self.rng))
        task = repeated(twin.sweep)
        own, twin.multinomial = twin.multinomial, partial(_kernels_multinomial, twin.rng)
        task(_COMPARED_SWEEPS)
        twin.multinomial = own
        self._advance(_COMPARED_SWEEPS)
        same_r = np.allclose(twin.log_r, self.state.log_r, rtol=0, atol=TOLERANCE)
        if not (same_r and np.array_equal(twin.infections, self.state.infections)):
            raise DisagreementError(
                "The NumPy sampler's chain differs from the kernel's. "
                "Bring benchmarks/peers/numpy_sampler.py in line with the kernel."
            )
        return task

    def _advance(self, sweeps: int, heat: float = 1.0) -> None:
        run(self.rng, self.problem, self.state, self._spare, sweeps, heat, self._accepted)


def _kernels_multinomial(rng: np.random.Generator, counts: Array, shares: Array) -> Array:
    drawn = np.zeros(shares.shape, np.int64)
    for place, row in np.ndindex(shares.T.shape):
        left, share = counts[row] - drawn[row].sum(), shares[row, place] / shares[row, place:].sum()
        if left and share > 0:
            drawn[row, place] = left if share > 1 - 1e-9 else binomial(rng, left, share)
    return drawn
