"""Days on which fewer are counted, and the working days on which some of those turn up."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.parts.calendar import WEEKMASK, Calendar, dates_of, day_numbers
from epitide.parts.composition.component import Effect
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline, days_of
from epitide.parts.priors import Beta, Uncertain
from epitide.parts.simulation import from_prior


@dataclass(frozen=True, eq=False)
class Holidays(Effect):
    """Each holiday misses its own share, and part of that turns up on the next two working days.

    In a forecast, a coming holiday is like one of those before it. All regions have the same.

    Args:
        dates: A list of dates, or a country's code such as `"DE"` or `"DE-BY"`.
        missed: The prior of the share that a holiday misses.
        catch_up: The prior of the share of those that comes later.
        weekmask: For a list of dates, the working days from Monday.
    """

    dates: str | Iterable[Any]
    missed: Uncertain = Beta(a=1.2, b=1.2)
    catch_up: Uncertain = Beta(a=1.2, b=4)
    weekmask: str = WEEKMASK

    def build(self, frame: Frame) -> Tensor:
        calendar = self._calendar(frame, frame.days)
        if not len(calendar.holidays):
            return 1.0
        dim = frame.dim("past_holiday", dates_of(calendar.holidays))
        missed = frame.parameter("holiday_missed", self.missed, dim, start=0.3)
        catch_up = frame.parameter("catch_up", self.catch_up, start=0.3)
        closed, later = calendar.effects(day_numbers(frame.dates)[frame.day.ravel()])
        return 1 - frame.linear(closed, missed) + catch_up * frame.linear(later, missed)

    def simulate(self, run: Run) -> Array:
        seen, calendar = len(self._calendar(run, run.days).holidays), self._calendar(run, None)
        missed = from_prior(run.rng, self.missed, (len(calendar.holidays), run.draws))
        if seen:
            earlier = run.parameter("holiday_missed", self.missed, seen)
            missed = np.take_along_axis(earlier, run.rng.integers(seen, size=missed.shape), axis=0)
            missed[:seen] = earlier
        catch_up = from_prior(run.rng, self.catch_up, run.draws)
        catch_up = run.parameter("catch_up", self.catch_up) if seen else catch_up
        closed, later = calendar.effects(day_numbers(run.dates)[run.day[:, 0]])
        return (1 - closed @ missed + catch_up * (later @ missed))[:, None]

    @cached_property
    def _listed(self) -> pd.DatetimeIndex:
        return days_of(self.dates, "Holidays: give a country's code, or a list of dates")

    def _calendar(self, timeline: Timeline, days: int | None) -> Calendar:
        """The holidays on the first so many days, or on those and all later ones."""
        first, last = timeline.dates[0].date(), timeline.dates[-1].date()
        weekmask = self.weekmask
        if isinstance(self.dates, str):
            from epitide.parts.days_off import calendar_of

            found = calendar_of(self.dates, first, last)
            dates: Iterable[datetime.date] = found.dates
            weekmask = found.weekmask
        else:
            dates = self._listed
        holidays, known = np.unique(day_numbers(list(dates))), day_numbers(timeline.dates)
        holidays = holidays[holidays >= known[0]]
        return Calendar(holidays[holidays <= known[days - 1]] if days else holidays, weekmask)
