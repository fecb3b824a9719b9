"""How a region's own counts act back on its R, some days later.

Immunity is the counts of the last months over those of the last years. It needs neither the
population nor the share that is counted, since its effect on log R is learned. Excess is the log of
a region's incidence over that of all regions: where it is low, infection spills in from the others.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from scipy import signal

from epitide.arrays import Array

LAG = 4  # days, from the end of a week that is counted

_HALF_LIVES = np.array([10, 52])  # weeks: of immunity, and of the memory of what is usual
_FEW = 20  # cases a week, at which a region counts half in the incidence of all


@dataclass(frozen=True)
class Feedback:
    """One region's state after its last count. Its baseline holds that state for all later days."""

    immunity: float  # the change in log R for a unit of it
    spillover: float  # and for a unit of excess
    lead: float  # how far both put this region's log R above the others'
    means: Array  # the recent and the usual weekly count
    weeks: Array  # the weight behind each mean

    def as_data(self) -> dict[str, tuple[str, Array]]:
        return {
            "feedback": ("feedback_term", np.array([self.immunity, self.spillover, self.lead])),
            "fading_means": ("half_life", self.means),
            "fading_weeks": ("half_life", self.weeks),
        }


def fading_means(totals: Array) -> tuple[Array, Array]:
    """Of (region, week) totals with gaps, as (half-life, region, week); and their weights."""
    parts = np.nan_to_num(totals), 1.0 * np.isfinite(totals)
    sums, weeks = (
        np.array([signal.lfilter([1], [1, -(0.5 ** (1 / life))], each) for life in _HALF_LIVES])
        for each in parts
    )
    return sums / weeks.clip(1e-300), weeks


def immunity(means: Array) -> Array:
    """Zero where recent counts are as usual."""
    return (means[0] + 1) / (means[1] + 1) - 1


def excess(totals: Array, populations: list[float | None]) -> Array:
    """By head, or if any population is unknown, by each region's mean count. Gaps hold it still."""
    weekly = pd.DataFrame(totals.T)
    sizes = np.array(populations) if all(populations) else weekly.mean().to_numpy() + 1
    incidence, weights = np.log((weekly.ffill() + 1) / sizes), (weekly / (weekly + _FEW) + 1e-9)
    usual = (incidence * weights.ffill()).sum(axis="columns") / weights.ffill().sum(axis="columns")
    return incidence.sub(usual, axis="index").where(weekly.notna()).ffill().fillna(0).to_numpy().T


def spillover(data: xr.Dataset, own: Array, past: int, delay: int, generation: float) -> Array:
    """Its change in log R, by (day, path), as a region's `own` log R takes it from the others.

    The first `past` days have counts. Infections are counted `delay` days later.
    """
    _, effect, lead = data.feedback.to_numpy()
    change, behind = np.zeros(own.shape), LAG + delay + 3  # to the middle of the week counted
    for day in range(past + LAG, len(own)):
        then = max(day - behind, 0)
        change[day] = change[day - 1] + effect * (own[then] + lead + change[then]) / generation
    return change


class Immunity:
    """Its change in log R since the last count, day by day, as `infections` is filled in."""

    def __init__(self, data: xr.Dataset, infections: Array, past: int, delay: int) -> None:
        self.infections, self.first, self.behind = infections, past + LAG, LAG + delay
        self.means = data.fading_means.to_numpy()[:, None]
        self.weeks = data.fading_weeks.to_numpy()[:, None]
        self.effect, self.last = float(data.feedback[0]), immunity(self.means)
        self.imported = float(data.imported_rate)

    def on(self, day: int) -> Array:
        """To be asked once for each day, in order."""
        if day >= self.first:
            self.weeks = self.weeks * 0.5 ** (1 / (7 * _HALF_LIVES[:, None])) + 1 / 7
            weekly = 7 * (self.infections[day - self.behind] + self.imported)
            self.means = self.means + (weekly - self.means) / (7 * self.weeks)
        return self.effect * (immunity(self.means) - self.last)
