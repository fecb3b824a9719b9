"""Each group's holidays: a country's, or dates that the user lists."""

import datetime
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.errors import InputError
from epitide.reader import roles
from epitide.reader.dates import parse_dates
from epitide.reader.options import ReadOptions
from epitide.reader.populations import group_cells
from epitide.reader.remarks import data_rows
from epitide.reader.source import open_table
from epitide.reader.table import Table
from epitide.reader.wording import listed, quoted

type Dates = list[datetime.date]

BY_GROUP = "groups"  # each group's name is its country's code
_CODE = re.compile(r"([A-Za-z]{2,3})(?:-(\w{1,4}))?")


def names_countries(given: object) -> bool:
    return isinstance(given, str) and (given == BY_GROUP or bool(_CODE.fullmatch(given)))


def read_holidays(
    given: Any, groups: list[str], years: range, options: ReadOptions, notes: list[str]
) -> dict[str, Dates]:
    """`years` are those for which a country's holidays are wanted."""
    if names_countries(given):
        if given == BY_GROUP:
            return {group: _of_country(group, years) for group in groups}
        return dict.fromkeys(groups, _of_country(given, years))
    if isinstance(given, Mapping):
        named = {str(key): each for key, each in given.items()}
        found = {group: _listed(named.get(group, [])) for group in groups}
    elif isinstance(given, str | Path | pd.DataFrame):
        table = data_rows(open_table(given))
        found = _from_table(table, groups, options)
        notes += [f"{table.name}: {note}" for note in table.notes]
    elif isinstance(given, Iterable):
        found = dict.fromkeys(groups, _listed(given))
    else:
        raise InputError(
            f"holidays: {given!r} is not valid. Give a country's code, a file or a list of dates."
        )
    if none := [each for each in groups if not any(day.year in years for day in found[each])]:
        whose = f" for {listed(none)}" if groups != ["all"] else ""
        notes.append(f"holidays: none is listed{whose} in the years of the counts.")
    return found


def _of_country(code: str, years: range) -> Dates:
    import holidays

    country, _, part = code.upper().partition("-")
    known = holidays.list_supported_countries()
    if country not in known:
        raise InputError(
            f"holidays: {quoted(code)} is not a country's code. Give one of ISO 3166, such as DE "
            "or DE-BY, or a file of dates, such as ./holidays.csv."
        )
    if part and part not in known[country]:
        raise InputError(
            f"holidays: {country} has no part {quoted(part)}. Give {country} alone, or with one "
            f"of {listed(known[country])}."
        )
    days = sorted(holidays.country_holidays(country, part or None, years))
    sundays = sum(day.weekday() == 6 for day in days)
    return [day for day in days if day.weekday() != 6 or sundays < 26 * len(years)]  # as in Sweden


def _listed(dates: Any) -> Dates:
    if not (dates := [dates] if isinstance(dates, str | datetime.date) else list(dates)):
        return []
    table = open_table(pd.DataFrame({"date": dates}))
    try:
        return _dates(table, "date", None).tolist()
    except InputError as error:
        raise InputError(str(error).replace("DataFrame, row", "holidays, entry")) from None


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
        table.notes.extend(
            ["No column names a group, so all have these holidays."] * (len(groups) > 1)
        )
        return dict.fromkeys(groups, days.tolist())
    if others := sorted(set(names) - {*groups, ""}):
        table.notes.append(f"Left out the holidays of {listed(others)}: no group is named so.")
    return {group: days[names.isin([group, ""]).to_numpy()].tolist() for group in groups}
