"""One region's tables, checked and screened."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.censoring import BOUNDS, with_middles
from epitide.models.monitor.settings import Monitor
from epitide.models.view import View
from epitide.monitoring.history import COMPLETE, FEWEST_COUNTS, Common, History, screening_of
from epitide.monitoring.terms import Setting
from epitide.parts.calendar import WEEKMASK, Calendar, day_numbers
from epitide.parts.delays import weights_of
from epitide.tables import Tables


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
