"""Changes in what is counted, of which the dates are known and the sizes roughly."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.parts.composition.component import Effect
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.priors import Normal


@dataclass(frozen=True, eq=False)
class Shifts(Effect):
    """Counts before each shift are off by a log-normal factor, beside today's.

    `before` is the part of each count that precedes each shift, as (date, shift).
    """

    before: xr.DataArray
    sd: float = 0.3
    by_count = True

    def build(self, frame: Frame) -> Factor:
        count = self.before.shape[-1]
        dim = frame.dim(f"{frame.prefix}shift", count)
        errors = frame.parameter("shift_error", Normal(mean=0, sd=self.sd), dim)
        return frame.exp(frame.linear(-frame.lookup(self.before).reshape(-1, count), errors))

    def simulate(self, run: Run) -> Array:
        if run.ahead:
            return np.ones(1)
        errors = run.parameter("shift_error", Normal(mean=0, sd=self.sd), self.before.shape[-1])
        return np.exp(-run.lookup(self.before) @ errors)
