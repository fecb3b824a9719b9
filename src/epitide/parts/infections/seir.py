"""SEIR epidemics by age group and week, whose transmission is a polynomial within each week."""

from dataclasses import dataclass

import numpy as np
import pytensor.tensor as pt
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels import compartments
from epitide.kernels.linear import along_time, linear
from epitide.kernels.op import Tensor, as_data
from epitide.kernels.system import System
from epitide.parts.settings import Solver

_WEEK, _SUSCEPTIBLE, _REMOVED = 7, 0, 3


@dataclass(frozen=True)
class SeirStates:
    """Each method gives (week, group)."""

    states: Tensor  # S, E, I and R when the epidemic is seeded, and at the end of each later week
    population: Array
    times: Array  # picks the state at time 0 and at each week's end

    def removals(self) -> Tensor:
        return self._read(np.diff(self.times, axis=0), _REMOVED, np.ones(len(self.population)))

    def ever_infected(self) -> Tensor:
        """As a share, in the middle of the week."""
        middles = (self.times[:-1] + self.times[1:]) / 2
        return 1 - self._read(middles, _SUSCEPTIBLE, 1 / self.population)

    def removed_share(self, weights: Array | None = None) -> Tensor:
        """At each week's end, or averaged over those by each row of `weights`."""
        ends = self.times[1:]
        return self._read(
            ends if weights is None else weights @ ends, _REMOVED, 1 / self.population
        )

    def _read(self, over_time: Array, compartment: int, scale: Array) -> Tensor:
        """`over_time @ states[:, compartment] * scale`, as one sparse map."""
        picked = sparse.kron(sparse.coo_array(over_time), np.eye(4)[compartment])
        matrix = sparse.kron(picked, sparse.diags_array(scale))
        return linear(matrix, self.states, (over_time.shape[0], len(scale)))


@dataclass(frozen=True)
class WeeklySeir:
    population: Array
    contacts: Array  # a day
    probability: float  # of transmission at a contact, where rho is 1
    latent_days: float
    infectious_days: float
    weeks: int
    start_week: int  # at whose end the epidemic is seeded; nothing moves before
    solver: Solver

    @staticmethod
    def rho_at(r0: Tensor, r0_per_rho: float) -> Tensor:
        return r0 * as_data(1 / r0_per_rho)

    def seeded(self, infectious: Tensor) -> Tensor:
        """The first state, if these few are infectious and all others are susceptible."""
        moved = along_time(np.array([[-1], [0], [1], [0]]), infectious, len(self.population))
        return as_data(np.outer([1, 0, 0, 0], self.population)) + moved

    def under_way(self, shown: Array, immune: Tensor, infected: Tensor, exposed: Tensor) -> Tensor:
        """The first state mid-epidemic. `infected` multiplies the share that cases have `shown`.

        `exposed` is the share of those infected who would be so if both stages were as long.
        """
        active = (1 - immune) * (ratio := as_data(shown) * infected) / (1 + ratio)
        odds = as_data(self.latent_days / self.infectious_days) * exposed / (1 - exposed)
        shares = [1 - immune - active, active * odds / (1 + odds), active / (1 + odds), immune]
        return pt.stack(shares) * as_data(np.outer(np.ones(4), self.population))

    def solve(self, rho: Tensor, terms: int, initial: Tensor) -> SeirStates:
        """`rho` is shaped (week, power, group), with so many `terms`."""
        groups, solved = len(self.population), self.weeks - self.start_week
        size, skipped = solved * terms * groups, self.start_week * terms * groups
        states = compartments.solve(
            System(groups, stages=1, terms=terms, fitted_mixing=False),
            linear(sparse.eye_array(size, size + skipped, k=skipped), rho, (solved, terms, groups)),
            mixing=as_data(_WEEK * self.probability * self.contacts / self.population),
            initial=initial,
            rates=as_data([_WEEK / self.latent_days, _WEEK / self.infectious_days]),
            **self.solver.control(),
        )
        times = np.eye(solved + 1)[(np.arange(self.weeks + 1) - self.start_week).clip(0)]
        return SeirStates(states, self.population, times)
