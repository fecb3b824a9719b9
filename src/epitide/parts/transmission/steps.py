"""Sudden changes in R, at times and of sizes that are roughly known."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.forms import Factor, Frame, Run, Tensor
from epitide.parts.priors import Normal


@dataclass(frozen=True, eq=False)
class SuddenSteps:
    """Ramps in the log R of an `Autoregression`, such as screening finds.

    Args:
        ramps: What each would add to log R on each of the model's days, as (day, ramp).
        ages: The weeks over which each has reverted by then.
        sd: Of each one's size, relative to the stated one.
    """

    ramps: Array
    ages: Array
    sd: float = 0.5

    def usual(self, reversion: float) -> Array:
        return (self.ramps * (1 - reversion) ** self.ages).sum(axis=1)

    def build(self, frame: Frame, reversion: Tensor) -> Factor:
        count = self.ramps.shape[1]
        errors = frame.parameter("step_error", Normal(mean=0, sd=self.sd), frame.dim("ramp", count))
        day, ramp = np.nonzero(np.vstack([self.ramps[:-1], np.ones(count)]))
        fading = frame.data(self.ages[day, ramp]) * (-reversion).log1p()
        by_day = (frame.indicator(day).T * self.ramps[day, ramp]).tocsr()
        sizes = frame.take(1 + errors, ramp) * fading.exp()
        return frame.exp(frame.linear(by_day[frame.day.ravel()], sizes))

    def simulate(self, run: Run, reversion: Array) -> Array:
        """What they add to log R."""
        sizes = 1 + run.parameter("step_error", Normal(mean=0, sd=self.sd), self.ramps.shape[1])
        day = run.day[:, :1].clip(max=run.days - 1)
        left = (1 - reversion) ** self.ages[day, :, None]
        return (self.ramps[day, :, None] * sizes * left).sum(axis=2)
