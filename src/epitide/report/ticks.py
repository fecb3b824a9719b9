"""Ticks that suit an axis's final length and range, which only the layout knows."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker

_STEPS = ("D", "2D", "4D", "W-MON", "2W-MON", "MS", "2MS", "QS", "2QS", "YS", "2YS", "5YS", "20YS")
_MONTH, _DAY = 0.42, 0.62  # inches for a label


class Dates(ticker.Locator):
    """As many days, Mondays, months or years as there is room to name."""

    axis: Any

    def __call__(self) -> Any:
        first, last = dates.num2date(self.axis.get_view_interval())
        inches = self.axis.axes.bbox.width / self.axis.figure.dpi
        return list(_days(first, last, inches))


@lru_cache(8)  # drawing an axis asks for them many times
def _days(first: datetime, last: datetime, inches: float) -> Any:
    for step in _STEPS:
        days = pd.date_range(pd.Timestamp(first).ceil("D"), last, freq=step)
        if len(days) <= max(2, inches / (_MONTH if (days.day == 1).all() else _DAY)):
            break
    return dates.date2num(days.to_numpy())


class DateLabels(ticker.Formatter):
    """Months, with the day if it matters, and each year under its first tick."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        days = [dates.num2date(value) for value in values]
        daily = any(day.day != 1 for day in days)
        return [
            f"{day.day} " * daily
            + f"{day:%b}"
            + f"\n{day.year}" * (index == 0 or day.year != days[index - 1].year)
            for index, day in enumerate(days)
        ]


class Logarithmic(ticker.LogLocator):
    """Round numbers, more to each power of ten the fewer powers there are, and 0 if it is shown."""

    axis: Any

    def __call__(self) -> Any:
        low, high = self.axis.get_view_interval()
        zero, low = ([0], 1) if low <= 0 else ([], low)
        powers = np.log10(max(high / low, 1))
        if powers < 0.8:
            even = ticker.MaxNLocator(5, steps=[1, 2, 5, 10], integer=bool(zero))
            return [*zero, *(tick for tick in even.tick_values(low, high) if tick > 0)]
        multiples = (1, 2, 5) if powers < 1.7 else (1, 3) if powers < 3 else (1,)
        decades = 10 ** np.arange(np.floor(np.log10(low)), np.log10(high))
        return [*zero, *np.outer(decades, multiples).flat]
