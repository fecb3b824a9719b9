"""The renewal equation with no chance in it."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import require_kind
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.composition.timeline import Table
from epitide.parts.infections.process import InfectionProcess, Infections, people, renew, so_far
from epitide.parts.infections.seeds import Seeding, SeedsAround


@dataclass(frozen=True, eq=False)
class DeterministicRenewal(InfectionProcess):
    """Infections are R times the infectiousness times the share of a `population` that is left."""

    seeds: Seeding = SeedsAround()
    population: Table = np.inf
    noisy = False

    @property
    def seed_days(self) -> int:
        require_kind(self, "seeds", Seeding, "SeedsAround()")
        return self.seeds.days

    def build(self, frame: Frame, r: Factor) -> Infections:
        from epitide.parts.dynamics import renewal

        rate, seed = r.value(), frame.once(self.seeds, lambda: self.seeds.build(frame))
        population, days = people(frame, self.population, self), self.seed_days
        infections = renewal(
            rate, self.weights, seed=seed, seed_days=days, population=population, start=frame.start
        )
        return Infections(rate, infections)

    def simulate(self, run: Run, r: Array) -> Infections[Array]:
        (infections, infected), seed = so_far(run), self.seeds.simulate(run)
        population = people(run, self.population, self)[:, None]

        def offspring(row: int, r: Array, infectiousness: Array) -> Array:
            since = (run.day[row] - run.start)[:, None]
            caused = (1 - infected / population).clip(0) * r * infectiousness
            new = np.select([since < 0, since < self.seed_days], [0, seed], caused)
            infected[...] += new
            return new

        renew(infections, r, self.weights, run.new, offspring, run.feedback)
        return Infections(r, infections)
