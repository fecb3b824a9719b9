"""All that is known of one region, checked and screened, before a window of it is modelled."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.models import grids
from epitide.models.censoring import BOUNDS, with_middles
from epitide.models.monitor.calendar import WEEKMASK, Calendar, day_numbers
from epitide.models.monitor.explanations import Event, aligned
from epitide.models.monitor.screening import Screening, Stream
from epitide.models.monitor.settings import Monitor
from epitide.models.monitor.terms import Setting
from epitide.models.view import View
from epitide.parts.delays import weights_of
from epitide.tables import Tables

FEWEST_COUNTS = 4
COMPLETE = {"share": 1.0, "share_sd": 0.0}  # a count is all in, unless its table says otherwise


@dataclass(frozen=True)
class Common:
    """What pooled regions share: see `epitide.models.monitor.common`."""

    level: pd.Series | None  # of log counts, by the last day of each
    events: list[Event]


@dataclass(frozen=True)
class History:
    source: str
    streams: dict[str, Stream]  # `cases`, and `secondary` if there is one
    calendar: Calendar

    @property
    def last_day(self) -> int:
        return int(self.streams["cases"].given.last_day.iloc[-1])

    @property
    def events(self) -> list[Event]:
        return [each for stream in self.streams.values() for each in stream.events]

    def with_events(self, events: Iterable[Event]) -> "History":
        """These in place of its own, in the same order."""
        given, streams = iter(events), self.streams.items()
        return replace(
            self,
            streams={
                name: replace(each, events=list(islice(given, len(each.events))))
                for name, each in streams
            },
        )

    def since(self, start: float) -> "History":
        """With chances that a few readings can hold. What ended before `start` is decided."""
        events = [each if each.last_day >= start else each.decided() for each in self.events]
        return self.with_events(aligned(events, self.last_day))

    def at(self, place: float, *, shared_only: bool = False) -> "History":
        """Under one reading. Any event that this leaves open has its likeliest explanation."""
        return self.with_events(
            each.decided(place if each.shared or not shared_only else 0) for each in self.events
        )


def screening_of(spec: Monitor, calendar: Calendar, **known: Any) -> Screening:
    """Of the first stream. What else is `known` is that of a `Setting`."""
    delays = weights_of(spec.generation_time), weights_of(spec.delay)
    setting = Setting(changes=day_numbers(spec.reporting_changes).tolist(), **known)
    return Screening(*delays, calendar, spec.screen, setting, day_numbers(spec.unreliable).tolist())


def history_of(tables: Tables, spec: Monitor, view: View, common: Common | None = None) -> History:
    """Nothing dated after the view's end is looked at."""
    holidays = tables.get("holidays", pd.DataFrame({"date": []}))
    days, weekmask = np.unique(day_numbers(holidays.date)), holidays.get("weekmask", ())
    calendar = Calendar(days, next(iter(weekmask), WEEKMASK))
    # A cluster would show in a second stream too, which the screening of one cannot check.
    screening = screening_of(spec, calendar, clusters="secondary" not in tables)
    source = grids.place(tables, "cases")
    cases = _reports(tables, "cases", float(day_numbers(view.end)) if view.end else np.inf)
    if not cases["count"].any():
        raise InputError(f"{source}: every count is zero, so there is nothing to estimate.")
    if common and common.level is not None:
        cases["common"] = np.interp(cases.last_day, common.level.index, common.level)
    streams = {"cases": screening(cases).beside(common.events if common else (), spec.screen)}
    if "secondary" in tables:
        delay = np.convolve(screening.delay, weights_of(spec.secondary_delay))
        second = replace(screening, delay=delay, setting=Setting(clusters=False), unreliable=())
        streams["secondary"] = second(_reports(tables, "secondary", cases.last_day.max()))
    return History(source, streams, calendar)


def _reports(tables: Tables, name: str, end: float) -> pd.DataFrame:
    table, source = with_middles(tables[name]), grids.place(tables, name)
    grids.require(tables, name, ~(table["count"] < 0), "count", "a count cannot be negative")
    grids.require_unique(tables, name, ["date"])
    if "last_date" not in table:
        weekly = len(table) > 1 and not (np.diff(day_numbers(table.date)) % 7).any()
        table = table.assign(
            first_date=table.date - pd.Timedelta(days=6 * weekly), last_date=table.date
        )
    if name == "cases" and "imported" in tables:
        grids.require_unique(tables, "imported", ["date"])
        table = table.assign(imported=table.date.map(tables["imported"].set_index("date")["count"]))
        valid = ~(table.imported > table["count"])
        grids.require({name: table}, name, valid, "imported", "the count must include them")
    table = table.assign(
        first_day=day_numbers(table.first_date), last_day=day_numbers(table.last_date)
    )
    defaults = {"imported": 0.0, **COMPLETE}
    columns = ["first_day", "last_day", "count", *defaults, *table.filter(BOUNDS)]
    table = table.reindex(columns=columns).fillna(defaults)
    table = table[table.last_day <= end].dropna(subset="count").sort_values("last_day")
    if len(table) < FEWEST_COUNTS:
        raise InputError(
            f"{source} has counts on {len(table)} dates, but this model needs {FEWEST_COUNTS}. "
            "Give a longer period."
        )
    return table


def daily_rates(reports: pd.DataFrame, values: pd.Series, days: Array) -> Array:
    """Each day's part of the used `values`, allowing for weekdays and lateness; NaN if none."""
    rows = np.searchsorted(reports.last_day, days).clip(max=len(reports) - 1)
    row = reports.iloc[rows]
    inside = row.used & (row.first_day <= days) & (days <= row.last_day)
    return np.where(inside, values.to_numpy()[rows] / row.exposure.clip(lower=1e-9), np.nan)
