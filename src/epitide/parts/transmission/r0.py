"""Each region's basic reproduction number."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from epitide.arrays import Array
from epitide.parts.composition.component import Term
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.priors import LogNormal, Uncertain, centre


@dataclass(frozen=True, eq=False)
class R0(Term):
    """R where every other term is 1, for each region. A normal prior is cut at zero."""

    prior: Uncertain = LogNormal(median=2, sd=0.5)

    def build(self, frame: Frame) -> Factor:
        r0 = frame.parameter("r0", self.prior, frame.region_dim, positive=True)
        return frame.log_linear(frame.indicator(frame.region), r0.log())

    def simulate(self, run: Run) -> Array:
        return run.parameter("r0", self.prior, run.width, positive=True)


@dataclass(frozen=True, eq=False)
class PooledR0(Term):
    """Regions' R0, which are normal around a common `mean` and cut at zero.

    Flaxman et al. do not renormalise the cut density, and simulate its absolute value.
    """

    mean: Uncertain
    sd: Uncertain
    renormalised: bool = True

    def build(self, frame: Frame) -> Factor:
        from epitide.parts.distributions import PositiveNormal
        from epitide.parts.parameters import Start

        mean = frame.parameter("r0_mean", self.mean, positive=True)
        around = {"mu": mean, "sigma": frame.parameter("r0_sd", self.sd)}
        start, dim = Start(max(centre(self.mean), 1)), frame.region_dim
        r0 = frame.variable(
            PositiveNormal, "r0", dim, start, **around, renormalised=self.renormalised
        )
        return frame.log_linear(frame.indicator(frame.region), r0.log())

    def simulate(self, run: Run) -> Array:
        mean = run.parameter("r0_mean", self.mean, positive=True)
        sd = run.parameter("r0_sd", self.sd)

        def draw(size: tuple[int, ...]) -> Array:
            if self.renormalised:
                return stats.truncnorm(-mean / sd, np.inf, mean, sd).rvs(size, run.rng)
            return np.abs(run.rng.normal(mean, sd, size))

        return run.variable("r0", (run.width,), draw)
