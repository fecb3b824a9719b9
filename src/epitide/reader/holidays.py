"""Each group's holidays: a country's, or dates that the user lists."""

import datetime
from calendar import Day
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.errors import InputError
from epitide.parts.days_off import USUAL_WEEK, Calendar, calendar_of
from epitide.reader.calendars import codes_of, names_countries
from epitide.reader.layouts import roles
from epitide.reader.layouts.footnotes import data_rows
from epitide.reader.layouts.groups import group_cells
from epitide.reader.layouts.header import open_table
from epitide.reader.notes import placed
from epitide.reader.options import ReadOptions
from epitide.reader.tables.dates import parse_dates
from epitide.reader.tables.table import Table
from epitide.wording import counted, listed

type Dates = list[datetime.date]

_MOST_SHOWN = 24  # dates in a note


def read_holidays(
    given: Any,
    groups: list[str],
    period: tuple[datetime.date, datetime.date],
    options: ReadOptions,
    notes: list[str],
) -> dict[str, Calendar]:
    """`period` is that of the counts and their forecast."""
    if names_countries(given):
        codes = codes_of(given, groups, options.group_columns)
        return {group: calendar_of(code, *period) for group, code in codes.items()}
    if isinstance(given, Mapping):
        named = {str(key): each for key, each in given.items()}
        if unknown := sorted(named.keys() - set(groups)):
            notes.append(f"holidays: left out those of {listed(unknown)}: no group is named so.")
        found = {group: _listed(named.get(group, [])) for group in groups}
    elif isinstance(given, str | Path | pd.DataFrame):
        table = data_rows(open_table(given))
        found = _from_table(table, groups, options)
        notes += placed(table.name, table.notes)
    elif isinstance(given, Iterable):
        found = dict.fromkeys(groups, _listed(given))
    else:
        raise InputError(
            f"holidays: {given!r} is not valid. Give a country's code, a file or a list of dates."
        )
    years = range(period[0].year, period[1].year + 1)
    if none := [each for each in groups if not any(day.year in years for day in found[each])]:
        whose = f" for {listed(none)}" if groups != ["all"] else ""
        notes.append(f"holidays: none is listed{whose} in the years of the counts.")
    return {group: Calendar(dates) for group, dates in found.items()}


def described(calendar: Calendar, first: datetime.date, last: datetime.date) -> str:
    """Which of a country's dates are used from the `first` to the `last` day."""
    dates = [str(day) for day in calendar.dates if first <= day <= last]
    earlier = f"{len(dates) - _MOST_SHOWN} earlier days, " * (len(dates) > _MOST_SHOWN)
    said = f"Holidays of {calendar.code}: {earlier}{', '.join(dates[-_MOST_SHOWN:]) or 'none'}."
    if calendar.weekmask != USUAL_WEEK:
        days = [Day(k).name.title() for k, works in enumerate(calendar.weekmask) if works == "0"]
        said += f" The weekend is {' and '.join(days)}."
    working = (day for day in calendar.regional if calendar.weekmask[day.weekday()] == "1")
    if regional := sorted(day for day in working if first <= day <= last):
        said += (
            f" Only some of its parts keep {counted(len(regional), 'other day')}, such as "
            f"{regional[-1]}: if the counts are of one part, name it, as {calendar.code}-PART."
        )
    return said


def _listed(dates: Any) -> Dates:
    if not (dates := [dates] if isinstance(dates, str | datetime.date) else list(dates)):
        return []
    table = replace(open_table(pd.DataFrame({"date": dates})), name="holidays")
    return _dates(table, "date", None).tolist()


def _dates(table: Table, column: str, date_format: str | None) -> Any:
    try:
        return parse_dates(table, table.cells[column], None).days
    except InputError:
        if date_format is None:
            raise
        return parse_dates(table, table.cells[column], date_format).days


def _from_table(table: Table, groups: list[str], options: ReadOptions) -> dict[str, Dates]:
    """A row with no group is everyone's holiday."""
    try:
        column = roles.date_columns(table, ReadOptions())[-1]
    except InputError:
        column = table.require("date", "Name the column of holidays so.")
    days = _dates(table, column, options.date_format)
    names = group_cells(table, groups, options.group_columns, column)
    if names is None:
        if len(groups) > 1:
            table.note("No column names a group, so all have these holidays.")
        return dict.fromkeys(groups, days.tolist())
    if others := sorted(set(names) - {*groups, ""}):
        table.note(f"Left out the holidays of {listed(others)}: no group is named so.")
    return {group: days[names.isin([group, ""]).to_numpy()].tolist() for group in groups}
