"""All that is known of one region, checked and screened, before a window of it is modelled."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.monitoring.explanations import Event, aligned
from epitide.monitoring.screening import Screening, Stream
from epitide.monitoring.settings import Monitoring
from epitide.monitoring.terms import Setting
from epitide.parts.calendar import Calendar, day_numbers
from epitide.parts.delays import weights_of

FEWEST_COUNTS = 4
COMPLETE = {"share": 1.0, "share_sd": 0.0}  # a count is all in, unless its table says otherwise


@dataclass(frozen=True)
class Common:
    """What pooled regions share: see `epitide.monitoring.common`."""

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


def screening_of(spec: Monitoring, calendar: Calendar, **known: Any) -> Screening:
    """Of the first stream. What else is `known` is that of a `Setting`."""
    delays = weights_of(spec.generation_time), weights_of(spec.delay)
    setting = Setting(changes=day_numbers(spec.reporting_changes).tolist(), **known)
    return Screening(*delays, calendar, spec.screen, setting, day_numbers(spec.unreliable).tolist())


def daily_rates(reports: pd.DataFrame, values: pd.Series, days: Array) -> Array:
    """Each day's part of the used `values`, allowing for weekdays and lateness; NaN if none."""
    rows = np.searchsorted(reports.last_day, days).clip(max=len(reports) - 1)
    row = reports.iloc[rows]
    inside = row.used & (row.first_day <= days) & (days <= row.last_day)
    return np.where(inside, values.to_numpy()[rows] / row.exposure.clip(lower=1e-9), np.nan)
