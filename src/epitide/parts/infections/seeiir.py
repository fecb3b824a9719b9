"""SEEIIR epidemics by age group, solved by one Heun step a day."""

from dataclasses import dataclass

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels import compartments
from epitide.kernels.linear import along_time, linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.kernels.system import System
from epitide.parts.feedback import Epidemic
from epitide.parts.parameters import parameter
from epitide.parts.priors import Normal


@dataclass(frozen=True)
class DailySeeiir:
    """Beta has a row for the first day, and then one for each step of its walk."""

    population: Array
    stage_rates: Array
    by_infector: bool  # whether beta is of the infector's group
    row_of_day: Array
    most_infections: Array  # by step: the cap on beta times a group's contacts

    def contacts(self, factor: Array, sd: float) -> Tensor:
        """The Cholesky `factor` of all contacts is perturbed, which keeps them reciprocal."""
        groups = len(self.population)
        places = np.flatnonzero(np.tri(groups))
        pm.modelcontext(None).add_coord("pair", range(len(places)))
        noise = parameter("contact_noise", Normal(mean=0, sd=1), "pair")
        spread = lookup(places, groups**2).T * (sd * factor.ravel()[places])
        perturbed = as_data(factor) + linear(spread, noise, (groups, groups))
        total = (perturbed[:, None, :] * perturbed[None, :, :]).sum(axis=-1)
        return total * as_data(np.ones(groups) / self.population[:, None])

    def start(self, contacts: Tensor, exposed: Tensor) -> Epidemic:
        """The same share of every group starts in the first exposed stage."""
        people = self.population
        moved = as_data(np.outer([-1, 1, 0, 0, 0, 0], people))
        return Epidemic(
            solver=compartments.Addresses(self._system, "trapezoidal")(),
            offset=as_data(np.zeros((len(self.most_infections), len(people)))),
            mixing=contacts * as_data(np.ones((len(people), 1)) / people),
            initial=as_data(np.outer([1, 0, 0, 0, 0, 0], people)) + exposed * moved,
            rates=as_data(self.stage_rates),
        )

    def capped(self, log_first: Tensor, log_later: Tensor, walks: int, contacts: Tensor) -> Tensor:
        """Beta by row and group, from one walk for all groups or from one for each."""
        most, groups = (
            np.append(self.most_infections[0], self.most_infections),
            len(self.population),
        )
        places = np.arange(len(most))[:, None] * walks + np.arange(groups) % walks
        beta = linear(
            lookup(places), pt.exp(pt.concatenate([log_first[None], log_later])), places.shape
        )
        return pt.minimum(beta, as_data(np.outer(most, np.ones(groups))) / contacts.sum(axis=1))

    def solve(self, beta: Tensor, epidemic: Epidemic) -> tuple[Tensor, Tensor]:
        """Those who leave the second exposed stage on each day, and the susceptible at its end."""
        days, groups = len(self.row_of_day), len(self.population)
        by_day = along_time(lookup(self.row_of_day, len(self.most_infections) + 1), beta, groups)
        states = compartments.solve(
            self._system,
            by_day[:, None, :],
            epidemic.mixing,
            epidemic.initial,
            epidemic.rates,
            method="trapezoidal",
            steps=1,
            tolerance=0.0,
        )
        change = sparse.eye_array(days, days + 1, k=1) - sparse.eye_array(days, days + 1)
        return along_time(sparse.kron(change, [0, 0, 0, 1, 1, 1]), states, groups), states[1:, 0]

    @property
    def _system(self) -> System:
        return System(len(self.population), stages=2, terms=1, by_infector=self.by_infector)
