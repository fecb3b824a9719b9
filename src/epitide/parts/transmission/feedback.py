"""How a region's own infections act back on its R in a forecast, some days later.

Immunity is the counts of the last months over those of the last years. It needs neither the
population nor the share that is counted, since its effect on log R is learned. Excess is the log of
a region's incidence over that of all regions: where it is low, infection spills in from the others.
"""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.forms import Run
from epitide.parts.delays import mean_delay

LAG = 4  # days, from the end of a week that is counted
HALF_LIVES = np.array([10, 52])  # weeks: of immunity, and of the memory of what is usual


def immunity(means: Array) -> Array:
    """Zero where recent counts are as usual."""
    return (means[0] + 1) / (means[1] + 1) - 1


@dataclass(frozen=True)
class Feedback:
    """One region's state after its last count. Its baseline holds that state for all later days."""

    immunity: float  # the change in log R for a unit of it
    spillover: float  # and for a unit of excess
    lead: float  # how far both put this region's log R above the others'
    means: Array  # the recent and the usual weekly count
    weeks: Array  # the weight behind each mean
    delay: int = 0  # days from infection to counting
    imported: float = 0.0  # cases a day

    def simulate(self, run: Run, own: Array) -> Array:
        """Spillover's factor, as a region's `own` log R takes it from the others.

        Immunity depends on the infections, so it is left to act as they are simulated.
        """
        run.feedback.append(Immunity(self, run.new.start))
        change, behind = np.zeros(own.shape), LAG + self.delay + 3  # to the middle of the week
        generation = mean_delay(run.generation_time)
        for day in run.new[LAG:]:
            then = max(day - behind, 0)
            excess = own[then] + self.lead + change[then]
            change[day] = change[day - 1] + self.spillover * excess / generation
        return np.exp(change)


class Immunity:
    """Its factor on R since the last count. It is asked once for each day, in order."""

    def __init__(self, state: Feedback, fitted_days: int) -> None:
        self.state, self.first = state, fitted_days + LAG
        self.means, self.weeks = state.means[:, None, None], state.weeks[:, None, None]

    def __call__(self, day: int, infections: Array) -> Array:
        state = self.state
        if day >= self.first:
            self.weeks = self.weeks * 0.5 ** (1 / (7 * HALF_LIVES[:, None, None])) + 1 / 7
            weekly = 7 * (infections[day - LAG - state.delay] + state.imported)
            self.means = self.means + (weekly - self.means) / (7 * self.weeks)
        return np.exp(state.immunity * (immunity(self.means) - immunity(state.means)))
