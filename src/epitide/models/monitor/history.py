"""All that is known of one region, checked and screened, before a window of it is modelled."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.models import grids
from epitide.models.censoring import BOUNDS, with_middles
from epitide.models.monitor.screening import Stream, day_numbers, screened
from epitide.models.monitor.settings import Monitor
from epitide.models.view import View
from epitide.parts.delays import weights_of
from epitide.tables import Tables

FEWEST_COUNTS = 4


@dataclass(frozen=True)
class History:
    source: str
    streams: dict[str, Stream]  # `cases`, and `secondary` if there is one
    holidays: Array  # day numbers

    @property
    def last_day(self) -> int:
        return int(self.streams["cases"].reports.last_day.iloc[-1])


def history_of(tables: Tables, spec: Monitor, view: View) -> History:
    """Nothing dated after the view's end is looked at."""
    holidays = np.unique(day_numbers(tables["holidays"].date if "holidays" in tables else []))
    generation_time, delay = weights_of(spec.generation_time), weights_of(spec.delay)
    delays = {"cases": delay, "secondary": np.convolve(delay, weights_of(spec.secondary_delay))}
    streams, end = {}, float(day_numbers(view.end)) if view.end else np.inf
    for name in [name for name in delays if name in tables]:
        reports = _reports(tables, name, end)
        streams[name] = screened(reports, holidays, generation_time, delays[name], spec.screen)
        end = reports.last_day.max()
    if not streams["cases"].reports["count"].any():
        source = grids.place(tables, "cases")
        raise InputError(f"{source}: every count is zero, so there is nothing to estimate.")
    return History(grids.place(tables, "cases"), streams, holidays)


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
    defaults = {"imported": 0.0, "share": 1.0, "share_sd": 0.0}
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
