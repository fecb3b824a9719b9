"""A yearly cycle in R."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import Term
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.priors import Normal, Uncertain

_YEAR = 365.25


@dataclass(frozen=True, eq=False)
class Season(Term):
    """A cosine and a sine of the time of year in log R, which all regions share."""

    coefficient: Uncertain = Normal(mean=0, sd=0.15)

    def build(self, frame: Frame) -> Factor:
        angle = 2 * np.pi * (frame.dates.day_of_year.to_numpy()[frame.day.ravel()] - 1) / _YEAR
        waves = frame.parameter("season", self.coefficient, frame.dim("wave", ["cos", "sin"]))
        return frame.log_linear(np.column_stack([np.cos(angle), np.sin(angle)]), waves)

    def simulate(self, run: Run) -> Array:
        cosine, sine = run.parameter("season", self.coefficient, 2)
        turn = np.exp(2j * np.pi / _YEAR * (run.dates.day_of_year.to_numpy()[run.day, None] - 1))
        return np.exp(((cosine - 1j * sine) * turn).real)
