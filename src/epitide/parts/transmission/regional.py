"""A change in R that each region has in its own size."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import Prefixed, Term
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.composition.timeline import Table
from epitide.parts.priors import HalfNormal, Normal, Uncertain


@dataclass(frozen=True, eq=False)
class RegionalEffect(Prefixed, Term):
    """Each unit of `exposure` lowers log R by a region's own effect, which is normal around 0.

    If each region's exposure is one of the `measures`, a scenario that sets that one sets it too.
    """

    exposure: Table
    sd: Uncertain = HalfNormal(sd=0.2)
    name: str = "regional_effect"
    measures: Sequence[str] = ()

    def build(self, frame: Frame) -> Factor:
        import pymc as pm

        from epitide.parts.parameters import Start

        if isinstance(self.sd, int | float):
            effect = frame.parameter(self.name, Normal(mean=0, sd=self.sd), frame.region_dim)
        else:
            sd = frame.positive("regional_sd", self.sd)
            effect = frame.variable(pm.Normal, self.name, frame.region_dim, Start(0.0), sigma=sd)
        exposure = np.broadcast_to(frame.lookup(self.exposure), frame.day.shape).reshape(-1, 1)
        return frame.log_linear(frame.indicator(frame.region) * -exposure, effect)

    def simulate(self, run: Run) -> Array:
        sd = run.positive("regional_sd", self.sd)
        effect = run.variable(self.name, (run.width,), lambda size: run.rng.normal(0, sd, size))
        exposure = run.lookup(self.exposure) * np.ones(run.day.shape)
        for region, measure in enumerate(self.measures):
            if measure in run.measures:
                exposure[run.new.start :, region] = run.measures[measure]
        return np.exp(-exposure[..., None] * effect)
