"""The renewal equation with random infections on every day."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import require_kind
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.infections.process import InfectionProcess, Infections, renew, so_far
from epitide.parts.infections.seeds import ScaledSeeds, Seeding, SeedsAround
from epitide.parts.priors import Uncertain
from epitide.parts.simulation import new_infections

_FEWEST_IMPORTS = 1e-6  # keeps a dying epidemic's logarithm finite


@dataclass(frozen=True, eq=False)
class NoisyRenewal(InfectionProcess):
    """Each day's infections are log-normal, of mean m and variance m + (`cv` m)².

    m is R times the sum of the infectiousness and the `imports`, infectors from outside. With
    `whole`, the NumPy form draws negative binomial counts instead, which NUTS could not sample.
    """

    seeds: Seeding = SeedsAround()
    cv: Uncertain = 0.0
    imports: float = 0.0
    whole: bool = False

    @property
    def seed_days(self) -> int:
        require_kind(self, "seeds", Seeding, "SeedsAround()")
        return self.seeds.days

    def build(self, frame: Frame, r: Factor) -> Infections:
        from epitide.kernels import renewal
        from epitide.parts.coordinates import Softplus, WithSeeds
        from epitide.parts.distributions import InfectionNoise
        from epitide.parts.parameters import Start

        log_r, guess = r.log(), frame.guess
        anchored = isinstance(self.seeds, ScaledSeeds) and self.seeds.anchor is not None
        others = [
            self.seeds.build(frame),
            frame.positive("infections_xi", self.cv, coordinates=Softplus(0.03))[None] ** 2,
            frame.data(self.weights),
            frame.data(frame.start, np.int64),
            frame.data(frame.start + self.seed_days, np.int64),
            frame.data([np.log(guess.infections), guess.pull / (1 + anchored)]),  # diverges less
            frame.data(max(self.imports, _FEWEST_IMPORTS)),
        ]
        start, dims = Start(0.0, WithSeeds() if anchored else None), ("date", frame.region_dim)
        noise = frame.variable(
            InfectionNoise, "infection_noise", dims, start, arguments=[log_r, *others]
        )
        return Infections(log_r.exp(), renewal.stochastic(log_r, noise, *others)[0])

    def simulate(self, run: Run, r: Array) -> Infections[Array]:
        infections, _ = so_far(run)
        seed = 0 if run.ahead else self.seeds.simulate(run)
        overdispersion = run.positive("infections_xi", self.cv) ** 2

        def offspring(row: int, r: Array, infectiousness: Array) -> Array:
            since = (run.day[row] - run.start)[:, None]
            mean = np.where(since < self.seed_days, seed, r * (infectiousness + self.imports))
            return (since >= 0) * new_infections(run.rng, mean, overdispersion, self.whole)

        renew(infections, r, self.weights, run.new, offspring, run.feedback)
        return Infections(r, infections)
