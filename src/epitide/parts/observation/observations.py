"""A signal's values, with the days that each covers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.calendar import day_numbers
from epitide.parts.composition.timeline import Timeline, dated

_LARGEST_COUNT = 1e15


@dataclass(frozen=True)
class Observations:
    values: Array  # (row, region); NaN is predicted, and not fitted
    day: Array  # the last that each covers, as (row, region) or (row, 1)
    covers: Array | int = 1  # days, by row
    dim: str = "date"  # of the rows
    labels: Array | None = None  # of that dimension, unless the model has it already
    bounds: Array | None = None  # lower and upper, where counts are known only by a range
    ahead: int = 1  # the days that each value of a forecast covers

    @staticmethod
    def daily(values: Array, bounds: Array | None = None) -> "Observations":
        """With a row for each of the model's days."""
        return Observations(values, np.arange(len(values))[:, None], bounds=bounds)

    @property
    def lengths(self) -> Array:
        """`covers`, as a column."""
        return np.broadcast_to(self.covers, len(self.values))[:, None]

    @property
    def first_day(self) -> int | None:
        days = np.broadcast_to(self.day, self.values.shape)[np.isfinite(self.values)]
        return int(days.min()) if days.size else None

    @property
    def are_daily(self) -> bool:
        return self.dim == "date" and bool((self.lengths == 1).all())

    def spread(self, values: Array, timeline: Timeline) -> Array:
        """Each value on every day that it covers, and NaN on the others, as (day, region)."""
        daily, day = (
            np.full((timeline.days, timeline.width), np.nan),
            np.broadcast_to(self.day, values.shape),
        )
        for back in range(self.lengths.max()):
            row, region = np.nonzero(np.isfinite(values) & (back < self.lengths))
            daily[(day[row, region] - back).clip(0), region] = values[row, region]
        return daily


def checked(values: object, place: str, *, whole: bool) -> pd.DataFrame:
    """A user's Series or DataFrame: of `whole` counts, or else of positive concentrations."""
    if not isinstance(values, pd.Series | pd.DataFrame):
        raise InputError(
            f"{place}: give a Series indexed by date, or a DataFrame with a column for each region."
        )
    table = dated(pd.DataFrame(values), place)
    if table.columns.has_duplicates:
        raise InputError(f"{place}: two columns have the same name. Keep one for each region.")
    numbers = table.apply(pd.to_numeric, errors="coerce").astype(float)
    valid = (numbers >= 0) & (numbers % 1 == 0) if whole else numbers > 0
    if (
        odd := np.argwhere((table.notna() & ~(valid & (numbers < _LARGEST_COUNT))).to_numpy())
    ).size:
        (row, column), kind = odd[0], "a whole number from 0" if whole else "a positive number"
        where = f", {table.columns[column]}" * isinstance(values, pd.DataFrame)
        raise InputError(
            f"{place}{where}: {table.index[row]:%Y-%m-%d} has {table.iat[row, column]}. "
            f"Give {kind}, or NaN if it is unknown."
        )
    if (numbers := numbers.dropna(how="all")).empty:
        raise InputError(f"{place}: every value is missing. Give at least one.")
    return numbers


def days_covered(table: pd.DataFrame, stated: int | None, place: str) -> int:
    """By each count: as stated, or else 1 or 7 as the dates show."""
    gaps = np.concatenate([np.diff(day_numbers(table[each].dropna().index)) for each in table])
    if stated is not None:
        if (gaps < stated).any():
            raise InputError(
                f"{place}: some totals of {stated} days overlap, and so share their noise. Keep "
                f"one in every {stated} days."
            )
        return stated
    if not len(gaps) or (gaps.min() == 1 and not ((gaps[1:] == 7) & (gaps[:-1] == 7)).any()):
        return 1
    if (gaps % 7).any() or gaps.min() > 7:
        raise InputError(
            f"{place}: its dates are neither daily nor weekly throughout. Give `days`, the number "
            "that each count adds up, or add all of them up by week."
        )
    return 7
