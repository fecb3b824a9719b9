"""The periods that a forecast is of, from its reference date and any hub's rules."""

import calendar
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from epitide.errors import InputError
from epitide.reader.layouts.window import Cutoff
from epitide.settings import Some, Strict

type Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]

DAY = pd.Timedelta(days=1)


class Hub(Strict):
    """What a hub asks for. Horizon 0 is the last week that ends on or before the reference date."""

    target: Annotated[str, Field(min_length=1)]
    horizons: Some[Annotated[int, Field(ge=0, le=50)]]
    week_end: Weekday = "saturday"
    reference_weekday: Weekday | None = None
    whole_numbers: bool = True


@dataclass(frozen=True)
class Schedule:
    reference: pd.Timestamp
    hub: Hub | None = None

    @property
    def zero(self) -> pd.Timestamp:
        """The day from which horizons are counted."""
        back = self.reference.weekday() - _number(self.hub.week_end) if self.hub else 0
        return self.reference - back % 7 * DAY

    @property
    def cutoff(self) -> Cutoff:
        """A hub's forecast uses no count of the weeks that it is of."""
        if not self.hub:
            return Cutoff.on(self.reference)
        last = self.zero - (7 if 0 in self.hub.horizons else 0) * DAY
        return Cutoff(self.reference, last, last + 7 * DAY)

    def start(self, last: pd.Timestamp, step: int) -> pd.Timestamp:
        """The day before the first period, for counts of `step` days that end on `last`."""
        known = self.cutoff.last
        return known if self.hub else known - (known - last).days % step * DAY

    def days(self, horizon: int) -> int:
        """How many are forecast after the `start`."""
        asked = (self.zero - self.cutoff.last).days + 7 * max(self.hub.horizons) if self.hub else 0
        return max(horizon, asked)


def schedule_of(reference: date | None, hub: Hub | None) -> Schedule | None:
    if reference is None:
        if hub:
            raise InputError("A forecast for a hub needs its date. Add --reference-date DATE.")
        return None
    day = pd.Timestamp(reference)
    if hub and hub.reference_weekday and (early := _number(hub.reference_weekday) - day.weekday()):
        raise InputError(
            f"The reference date {reference} is a {day.day_name()}, but this hub's are "
            f"{hub.reference_weekday.title()}s. The next is {day + early % 7 * DAY:%Y-%m-%d}."
        )
    return Schedule(day, hub)


def _number(weekday: str) -> int:
    return calendar.Day[weekday.upper()].value
