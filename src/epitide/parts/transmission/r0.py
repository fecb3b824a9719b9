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
        r0 = frame.positive("r0", self.prior, frame.region_dim)
        return frame.log_linear(frame.indicator(frame.region), r0.log())

    def simulate(self, run: Run) -> Array:
        return run.positive("r0", self.prior, run.width)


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

        mean = frame.positive("r0_mean", self.mean)
        around = {"mu": mean, "sigma": frame.positive("r0_sd", self.sd)}
        start, dim = Start(max(centre(self.mean), 1)), frame.region_dim
        r0 = frame.variable(
            PositiveNormal, "r0", dim, start, **around, renormalised=self.renormalised
        )
        return frame.log_linear(frame.indicator(frame.region), r0.log())

    def simulate(self, run: Run) -> Array:
        mean = run.positive("r0_mean", self.mean)
        sd = run.positive("r0_sd", self.sd)

        def draw(size: tuple[int, ...]) -> Array:
            if self.renormalised:
                return stats.truncnorm(-mean / sd, np.inf, mean, sd).rvs(size, run.rng)
            return np.abs(run.rng.normal(mean, sd, size))

        return run.variable("r0", (run.width,), draw)
