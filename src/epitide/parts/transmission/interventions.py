"""Measures that lower R while they are in force."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.priors import Gamma, Normal, Uncertain
from epitide.parts.simulation import from_prior
from epitide.parts.transmission.covariates import Covariates


@dataclass(frozen=True, eq=False)
class Interventions(Covariates):
    """`Covariates` that are 1 while a measure is in force, which then lowers log R by `effect`."""

    effect: Uncertain = Normal(mean=0, sd=0.2)
    dim, parameter = "measure", "effect"


@dataclass(frozen=True, eq=False)
class SparseInterventions(Interventions):
    """Flaxman et al.'s prior: most do little, and all together raise R by 5% at most."""

    effect: Uncertain = Gamma(shape=1 / 6, rate=1)

    def common(self, frame: Frame, dim: str) -> Tensor:
        from epitide.parts.coordinates import KinkedSoftplus

        shifted = frame.parameter(
            "shifted_effect", self.effect, dim, coordinates=KinkedSoftplus(0.02)
        )
        return frame.record("effect", shifted - frame.data(np.log(1.05) / len(self.names)), dim)

    def drawn(self, run: Run) -> Array:
        def draw(size: tuple[int, ...]) -> Array:
            return from_prior(run.rng, self.effect, size) - np.log(1.05) / size[0]

        return run.variable("effect", (len(self.names),), draw)
