"""Days as numbers from 1970, and what holidays do to their counts."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from epitide.arrays import Array

WEEKMASK = "1111100"  # the working days, from Monday

_WORKING_DAYS = 2  # after a holiday, on which its counts may turn up


def day_numbers(dates: object) -> Array:
    return np.asarray(dates, "datetime64[D]").astype(int)


def dates_of(days: object) -> Array:
    return np.asarray(days).astype("datetime64[D]").astype("datetime64[ns]")


@dataclass(frozen=True)
class Calendar:
    holidays: Array = field(default_factory=lambda: np.zeros(0, int))
    weekmask: str = WEEKMASK

    def effects(self, days: Array) -> tuple[Array, Array]:
        """As (day, holiday): where each holiday's counts are missed, and where they may turn up."""
        closed = self.holidays.astype("datetime64[D]")
        working = np.busdaycalendar(self.weekmask, closed)
        first = np.busday_offset(closed + np.timedelta64(1, "D"), 0, "forward", busdaycal=working)
        later = [np.busday_offset(first, each, busdaycal=working) for each in range(_WORKING_DAYS)]
        caught_up = sum(days[:, None] == day_numbers(each) for each in later) / _WORKING_DAYS
        return 1.0 * (days[:, None] == self.holidays), np.asarray(caught_up)

    def excused(self, reports: pd.DataFrame) -> Array:
        """The variance that holidays add to each log count."""
        days = np.arange(reports.first_day.min(), reports.last_day.max() + 1)
        missed, caught_up = self.effects(days)
        so_far = np.append(0, np.cumsum(missed.sum(axis=1) + 0.5 * caught_up.sum(axis=1)))
        within = so_far[reports.last_day - days[0] + 1] - so_far[reports.first_day - days[0]]
        return (within / (reports.last_day - reports.first_day + 1).to_numpy()) ** 2
