"""The days and regions of a model, and users' tables arranged on them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError, nearest
from epitide.parts.priors import Shared

# A number, values by region, or values by date. A DataFrame has a column for each region.
type Table = float | Mapping[str, float] | pd.Series | pd.DataFrame | xr.DataArray
# A length in days, the dates on which a new period begins, or a table of each day's period.
type Periods = int | Sequence[Any] | xr.DataArray


@dataclass(frozen=True, eq=False)
class Timeline:
    """A component is evaluated on the days in `day`, which is shaped (row, region)."""

    dates: pd.DatetimeIndex  # in a forecast they go on past the fitted `days`
    regions: tuple[str, ...] | None  # None for a single series
    start: Array  # each region's first day of infections
    first_r: int  # the first day on which R acts anywhere
    days: int
    day: Array
    generation_time: Array = field(default_factory=lambda: np.zeros(0))
    first_infections: Callable[[], Array] | None = None  # a day by region, as the data suggest
    coords: Mapping[str, Any] = field(default_factory=dict)  # labels for components' dimensions
    first_count: int | None = None  # the day by which a table must have begun
    prefix: str = ""  # of the names of parameters
    made: dict[Any, Any] = field(default_factory=dict)

    @staticmethod
    def of(
        dates: Any,
        regions: Any = None,
        start: Any = 0,
        first_r: int = 0,
        coords: Mapping[str, Any] | None = None,
    ) -> "Timeline":
        names = None if regions is None else tuple(np.asarray(regions).tolist())
        shape = len(dates), len(names or [0])
        day = np.broadcast_to(np.arange(shape[0])[:, None], shape)
        start = np.broadcast_to(np.asarray(start), shape[1])
        return Timeline(
            pd.DatetimeIndex(np.asarray(dates)),
            names,
            start,
            first_r,
            shape[0],
            day,
            coords=coords or {},
        )

    def as_arguments(self) -> dict[str, Any]:
        """For one building or simulation, which has made nothing yet."""
        return {each.name: getattr(self, each.name) for each in fields(Timeline)} | {"made": {}}

    @property
    def width(self) -> int:
        """The number of regions."""
        return self.day.shape[1]

    @property
    def region(self) -> Array:
        """Each cell's region, as a number."""
        return np.broadcast_to(np.arange(self.width), self.day.shape)

    @property
    def region_dim(self) -> str:
        return "region" if self.regions else "series"

    @property
    def by_region(self) -> tuple[str, ...]:
        """The dims of a parameter that each region has. A single series needs none."""
        return ("region",) if self.regions else ()

    @property
    def weekday(self) -> Array:
        """Of each cell, from 0 for Monday."""
        return (self.dates[0].day_of_week + self.day) % 7

    def at(self, day: Array) -> Self:
        return replace(self, day=np.broadcast_to(day, (len(day), self.width)))

    def named(self, prefix: str) -> Self:
        return replace(self, prefix=prefix)

    def knots(self, spacing: int, first: int | None = None) -> Array:
        """Days so far apart, from the last fitted one back to the `first`, or just before it."""
        first = self.first_r if first is None else first
        return np.arange(self.days - 1, first - spacing, -spacing)[::-1]

    def each_region(self, name: str) -> list[str]:
        """The names of a variable that each region has for itself."""
        return [f"{name}_{each}" for each in range(self.width)] if self.width > 1 else [name]

    def dates_of(self, days: Array) -> Array:
        return self.dates.to_numpy()[0] + days.astype("timedelta64[D]")

    def lookup(
        self, table: Table, ahead: float | None = None, before: float | None = None
    ) -> Array:
        """A table's value in each cell, as (row, region), or as (region,) if it has no dates.

        Each value holds until the next date, and the first also on the days before any count. If
        given, `ahead` is the value after the fitted days, and `before` that before the table's.
        Further dimensions of the table come last.
        """
        labelled = _labelled(table)
        values, dims = labelled.to_numpy(), labelled.dims
        dated = bool(dims) and isinstance(labelled.indexes.get(dims[0]), pd.DatetimeIndex)
        if "region" in dims:
            values = values.take(self._places(labelled.indexes["region"]), dims.index("region"))
        else:
            values = np.expand_dims(values, int(dated)).repeat(self.width, int(dated))
        if dated:
            dates = labelled.indexes[dims[0]]
            rows = dates.searchsorted(self.dates, side="right")[self.day] - 1
            values = values[rows.clip(0), self.region]
            if before is None:
                self._require_begun(labelled.attrs.get("complete_from", dates[0]))
            else:
                values = np.where(rows < 0, before, values)
        return values if ahead is None else np.where(self.day < self.days, values, ahead)

    def period(self, periods: Periods) -> tuple[Array, int]:
        """Each cell's period, and how many there are. The last one lasts."""
        if isinstance(periods, xr.DataArray):
            return self.lookup(periods), int(periods.to_numpy().max()) + 1
        if isinstance(periods, int | np.integer) and periods > 0:  # the first takes what is left
            count = max(round((self.days - self.first_r) / periods), 1)
            return (count - 1 - (self.days - 1 - self.day) // periods).clip(0, count - 1), count
        starts = days_of(
            periods, "periods: give their length in days, or a list of dates"
        ).sort_values()
        return starts.searchsorted(self.dates, side="right")[self.day], len(starts) + 1

    def once[T](self, key: Any, make: Callable[[], T]) -> T:
        """What was made under this key before, so that components can share it."""
        if key not in self.made:
            self.made[key] = make()
        return self.made[key]

    def shared[T](self, prior: Shared, shape: tuple[Any, ...], make: Callable[[], T]) -> T:
        if (first := self.once((prior, "shape"), lambda: shape)) != shape:
            raise InputError(
                f"The shared parameter '{prior.name}' is shaped {first} in one component and "
                f"{shape} in another. Share it only between parameters of one kind."
            )
        return self.once(prior, make)

    def claim(self, name: str) -> str:
        """The full name of a new variable, which no other component may have."""
        if (name := self.prefix + name) in self.made:
            raise InputError(
                f"Two components both have a variable '{name}'. Give one of them a `prefix`, or "
                "another `name`."
            )
        self.made[name] = None
        return name

    def _require_begun(self, first: pd.Timestamp) -> None:
        if self.first_count is not None and first > (needed := self.dates[self.first_count]):
            raise InputError(
                f"A table begins on {first:%Y-%m-%d}, so its value is unknown when the counts "
                f"begin. Give it a row for {needed:%Y-%m-%d} or earlier."
            )

    def _places(self, given: pd.Index) -> Array:
        if not self.regions:
            if len(given) == 1:
                return np.zeros(1, int)
            raise InputError(
                f"A table has the regions {', '.join(map(str, given))}, but the first signal is a "
                "single series. Give both the same regions."
            )
        if ((places := given.get_indexer(pd.Index(self.regions))) < 0).any():
            lacking = self.regions[places.argmin()]
            raise InputError(f"A table has no region '{lacking}'. {nearest(str(lacking), given)}")
        return places


def days_of(dates: Any, remedy: str) -> pd.DatetimeIndex:
    """Each date's own day, whatever its time zone."""
    try:
        stamps = [pd.to_datetime(str(each), format="ISO8601") for each in dates]
        return pd.DatetimeIndex([each.tz_localize(None) for each in stamps]).normalize()
    except (TypeError, ValueError):
        raise InputError(f"{remedy}, written as in 2024-06-03.") from None


def dated[T: (pd.Series, pd.DataFrame)](table: T, place: str) -> T:
    """In the order of its dates, which are whole days with no time zone."""
    if not isinstance(table.index, pd.DatetimeIndex) or table.index.hasnans:
        raise InputError(
            f"{place}: its index must be of dates. Read it with parse_dates and index_col, or use "
            "set_index('date')."
        )
    table = table.set_axis(table.index.tz_localize(None).normalize().as_unit("ns")).sort_index()
    if table.index.has_duplicates:
        repeated = table.index[table.index.duplicated()][0]
        raise InputError(f"{place}: {repeated:%Y-%m-%d} has several rows. Keep one.")
    return table


def _labelled(table: Table) -> xr.DataArray:
    if isinstance(table, xr.DataArray):
        return table
    table = pd.Series(table) if isinstance(table, Mapping) else table
    if isinstance(table, pd.DataFrame):
        found = xr.DataArray(dated(table, "A table"), dims=("date", "region"))
    elif not isinstance(table, pd.Series):
        found = xr.DataArray(table)
    elif isinstance(table.index, pd.DatetimeIndex):
        found = xr.DataArray(dated(table, "A table"), dims="date")
    else:
        found = xr.DataArray(table, dims="region")
    if found.dtype.kind not in "biuf" or found.isnull().any() or (found.ndim and not found.coords):
        raise InputError(
            "A table has an empty cell, text or no labels. Give a number, a dict by region, or a "
            "Series or DataFrame of numbers by date."
        )
    return found.astype(float)
