"""The number of people who are in a bed on a day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.component import Effect, require_days
from epitide.parts.composition.forms import Run
from epitide.parts.infections.process import Infections
from epitide.parts.observation.counts import Counts
from epitide.parts.observation.delay import Delay, Weights, as_delay


@dataclass(frozen=True, eq=False, kw_only=True)
class Occupancy(Counts):
    """`Counts` of beds. In a forecast, each patient of the last count may still be in theirs.

    Args:
        stay: The weights of the length of stay, after the `delay` to admission. Without it, the
            last delay is taken to give the chance of being in a bed on each day.
        every: Neighbouring counts are mostly of the same people, so each region's are fitted only
            so many days apart, back from its last.

    An `Ascertainment` is then the days in a bed for each infection.
    """

    stay: Weights | None = None
    every: int = 7
    adds_up = False

    @cached_property
    def steps(self) -> list[Delay | Effect]:
        if self.stay is None:
            return super().steps
        weights = as_delay(self.stay, f"{self.name}, stay").average
        if not (still_in := weights[:0:-1].cumsum()[::-1]).any():
            raise InputError(f"{self.name}, stay: no one stays a night. Give longer stays.")
        return [*super().steps, Delay(still_in / still_in.sum())]

    @cached_property
    def table(self) -> pd.DataFrame:
        require_days(self, every=self.every)
        table = super().table.copy()
        for region, values in super().table.items():
            free = pd.Timestamp.max
            for date in values.dropna().index[::-1]:
                if date <= free:
                    free = date - pd.Timedelta(days=self.every)
                else:
                    table.loc[date, region] = np.nan
        return table

    def forecast(self, run: Run, epidemic: Infections[Array], days: int) -> Array:
        seen, run = self.observations(run), run.named(self.own_prefix)
        recent = np.isfinite(seen.values) & (seen.day >= run.days - 7)
        row, region = len(recent) - 1 - recent[::-1].argmax(axis=0), np.arange(run.width)
        counted = np.where(recent.any(axis=0), seen.values[row, region], np.nan)
        then = np.broadcast_to(seen.day, recent.shape)[row, region].clip(run.days - 7)
        day = np.vstack([then, run.days + np.arange(days)[:, None] + 0 * region])
        ones = np.ones((len(day), 1), int)
        before, mean = np.split(self.expected(run, epidemic, day, ones), [1])
        weights = next(each for each in self.steps[::-1] if isinstance(each, Delay)).average
        later = np.pad(weights, (0, days + 7))[
            (day[1:] - then)[..., None] + np.arange(len(weights))
        ]
        stay = np.minimum(weights, later).sum(axis=-1) * np.isfinite(counted)
        stay = np.minimum(stay[..., None], mean / before.clip(1e-9))
        staying = run.rng.binomial(np.nan_to_num(counted).astype(int)[:, None], stay)
        others = self.law(run.at(day[1:]), mean - stay * before.clip(1e-9), ones[1:])
        return staying + others.rvs(mean.shape, run.rng)
