"""What holds back a forecast's infections. These are assumptions, and are not fitted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.forms import Run
from epitide.parts.composition.timeline import Table
from epitide.parts.infections.process import people
from epitide.parts.observation.delay import Delay

EVERYONE = 1e18  # the population, if none is given

_UNRESTRAINED = 5  # times the highest infections so far


@dataclass(frozen=True, eq=False)
class ForecastLimits:
    """R falls as the susceptible are used up, and as people react to unheard-of infections.

    Args:
        population: Of whom the fitted infections are immune.
        restraint: The power by which R falls once infections pass five times their past peak.
        counted: If given, the immune are so many counted cases, and those whom a `delay` still
            keeps from being counted.
    """

    population: Table = EVERYONE
    restraint: float = 0.35
    counted: tuple[float, Delay] | None = None

    def start(
        self, run: Run, recent: Array, immune: Array, outside: Array
    ) -> Callable[[Array, Array], Array]:
        """The function that gives a day's infections, from those due and the infectiousness."""
        if self.counted:
            cases, delay = self.counted
            immune = cases + delay.delayed(run, recent)[run.new.start :].sum(axis=0)
        first = np.maximum(people(run, self.population, self)[:, None] - immune, 1e-6)
        medians = np.median(run.stated["infections"].reshape(run.days, run.width, -1), axis=-1)
        onset, left = _UNRESTRAINED * (medians.max(axis=0) + outside + 1)[:, None], first.copy()

        def limited(due: Array, infectiousness: Array) -> Array:
            restrained = due * np.hypot(1, infectiousness / onset) ** -self.restraint
            new = -left * np.expm1(-restrained / first)
            left[...] -= new
            return new

        return limited
