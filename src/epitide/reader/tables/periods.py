"""Numbered weeks and months, in one column or beside a column of years."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from epiweeks import Week

from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.limits import MAX_DAYS
from epitide.reader.options import ReadOptions
from epitide.reader.steps import MONTH
from epitide.reader.tables.dates import MONTH_NAME, Dates, are_months, distinct, parse_spellings
from epitide.reader.tables.languages import in_english
from epitide.reader.tables.numbers import as_digits
from epitide.reader.tables.table import Table
from epitide.reader.vocabulary import MONTH_WORD, WEEK_WORD
from epitide.wording import quoted

YEAR = r"(?:19|20)\d\d"
WEEK_MARK = r"w|wk|week|kw|cw|ew|woche|s|se|sem|semaine|semana|settimana|v|vecka|uge|uke"

_MARK = rf"(?P<mark>{WEEK_MARK}|m|month)\.?[-_ ]*"
_YEAR, _NUMBER = rf"(?P<year>{YEAR})", r"(?P<number>\d\d?)"
_NAME = rf"(?P<name>{MONTH_NAME})[a-z]*"
_SHAPES = [
    re.compile(shape)
    for shape in (
        rf"{_YEAR}(?:[-/_,. ]*{_MARK}| *[-/_ ] *|\.?(?=\d\d)){_NUMBER}(?:\.0)?",
        rf"(?:{_MARK})?{_NUMBER}(?:[-/._, ]+| of ){_YEAR}",
        rf"{_NAME}[-/., ]*(?P<year>{YEAR}|\d\d)",
        rf"{_YEAR}[-/., ]*{_NAME}",
    )
]
_SYSTEMS = {  # as titles and the names of columns speak of them
    "iso": r"(?<![a-z])(iso[\W_]*(8601|week|wk|woche|year|yr)|kw(?![a-z]))|(kalender|melde)woche",
    "mmwr": r"mmwr|cdc[\W_]*(epi[\W_]*)?week",
}
_SAID = {"iso": "ISO weeks, each dated by its Monday", "mmwr": "MMWR weeks, each by its Sunday"}


class _Period(NamedTuple):
    year: int
    number: int
    mark: str  # the word for week or month beside the number, if any
    short: bool  # whether the year had two digits


def is_period(cell: str) -> bool:
    return _period(in_english([cell])[0]) is not None


def looks_periodic(cells: pd.Series) -> pd.Series:
    """Which cells are written like a week or a month. A column of seasons, as 2020/21, is not."""
    spellings = cells.unique()[:MAX_DAYS]
    periods = zip(spellings, map(_period, in_english(spellings)), strict=True)
    found = {cell: each for cell, each in periods if each}
    seasons = all(not each.mark and each.number == each.year % 100 + 1 for each in found.values())
    return cells.isin([] if seasons else list(found))


def date_texts(table: Table, columns: Sequence[str]) -> pd.Series:
    """Each row's date as one text, from a column of dates or those of year and week or month."""
    if len(columns) == 1:
        return table.cells[columns[0]]
    year, *rest = (as_digits(table.cells[name]) for name in columns)
    if len(rest) == 2:
        return (year + "-" + rest[0] + "-" + rest[1]).rename(", ".join(columns))
    unit = "month " if MONTH_WORD.search(columns[1]) else "week "
    number = rest[0].str.replace(
        rf"(?i)^(?:(?:{WEEK_MARK})[-_. ]*)?(\d+)$", rf"{unit}\1", regex=True
    )
    return (year + " " + number).rename(", ".join(columns))


def parse_periods(table: Table, cells: pd.Series, options: ReadOptions) -> Dates:
    """Read a column that dates counts, whether by day, week or month."""
    spellings = distinct(table, cells)
    codes, periods = spellings.codes, [_period(text) for text in spellings.english]
    known = [each for each in periods if each]
    if options.date_format or len(known) < len(periods) / 2:
        dates = parse_spellings(table, cells, spellings, options.date_format)
        # Running totals on the first of each month are of the days since the last, as any are.
        if dates.step or options.accumulates or not are_months(dates.days):
            return dates
        return Dates(dates.days.astype("datetime64[M]").astype("datetime64[D]"), MONTH)

    systems: list[str | None] = [None]
    if _are_weeks(table, cells, known, options):
        systems = [*_systems(table, cells, options)]
    readings = {
        system: np.array([_first_day(each, system) for each in periods], "datetime64[D]")
        for system in systems
    }
    fewest = min(np.isnat(days).sum() for days in readings.values())
    fitting = [system for system, days in readings.items() if np.isnat(days).sum() == fewest]
    system, days = fitting[0], readings[fitting[0]][codes]
    unit = f"{'an ISO' if system == 'iso' else 'an MMWR'} week" if system else "a month"
    other = ", or give --week-system" * bool(system and not options.week_system)
    replace(table, cells=cells.to_frame()).refuse_cells(
        str(cells.name), np.isnat(days), f"is not {unit} of its year. Correct the cell{other}."
    )
    if len(fitting) > 1:
        raise NeedsOptionsError(
            f"{table.name}: does not say how its weeks are numbered. {quoted(cells.iloc[0])} "
            f"begins on Monday {days[0]} with --week-system iso, as in Europe, or on Sunday "
            f"{readings['mmwr'][codes[0]]} with --week-system mmwr, as in the Americas.",
            *({"week_system": each} for each in fitting),
            either=True,
        )
    _refuse_other_years(table, cells, known)
    why = " Only those have its week 53." * (len(systems) > 1)
    said = _SAID[system] if system else "months, each dated by its first day"
    table.note(f"Read dates as {said}: {quoted(cells.iloc[0])} is {days[0]}.{why}")
    return Dates(days, 7 if system else MONTH)


def _period(text: str) -> _Period | None:
    match = next(filter(None, (shape.fullmatch(text.lower()) for shape in _SHAPES)), None)
    if match is None:
        return None
    year, short = int(match["year"]), len(match["year"]) == 2
    year += (2000 if year < 69 else 1900) * short  # as strptime has it
    if name := match.groupdict().get("name"):
        return _Period(year, MONTH_NAME.index(name) // 4 + 1, "month", short)
    mark = "month" if match["mark"] == "m" else match["mark"] or ""
    return _Period(year, int(match["number"]), mark, short)


def _are_weeks(table: Table, cells: pd.Series, known: list[_Period], options: ReadOptions) -> bool:
    if marks := {each.mark for each in known} - {""}:
        return "month" not in marks
    beyond = options.week_system or max(each.number for each in known) > 12
    for text in (str(cells.name), "week" if beyond else table.titles):
        if (weeks := bool(WEEK_WORD.search(text))) != bool(MONTH_WORD.search(text)):
            return weeks
    if any(each.number == 12 and (each.year + 1, 1, "", False) in known for each in known):
        return False
    written = re.sub(r"\d+", "%m", re.sub(YEAR, "%Y", cells.iloc[0], count=1))
    raise NeedsOptionsError(
        f"{table.name}: {quoted(cells.iloc[0])} in column {quoted(cells.name)} could be a month or "
        f"a week. Use --date-format '{written}' for months, or --week-system iso or mmwr.",
        {"date_format": written},
        *({"week_system": each} for each in _SYSTEMS),
        either=True,
    )


def _systems(table: Table, cells: pd.Series, options: ReadOptions) -> list[str]:
    """Those that the user and the file leave open. 2020-W53 and KW 53 are ISO's own notations."""
    if options.week_system:
        return [options.week_system]
    # A lone `KW` among other columns may be a region, but not where it heads the dates.
    text = " ".join([table.titles, str(cells.name), *(c for c in table.columns if len(c) > 2)])
    said = [name for name, words in _SYSTEMS.items() if re.search(words, text.lower())]
    implied = ["iso"] * bool(re.fullmatch(rf"(?i){YEAR}[- ]?w\d\d?|.*kw.*", cells.iloc[0]))
    return said or implied or list(_SYSTEMS)


def _first_day(period: _Period | None, system: str | None) -> date | None:
    if period is None or (period.mark and (period.mark == "month") != (system is None)):
        return None
    try:
        if system is None:
            return date(period.year, period.number, 1)
        return Week(period.year, period.number, "cdc" if system == "mmwr" else system).startdate()
    except ValueError:  # its year has no such week or month
        return None


def _refuse_other_years(table: Table, cells: pd.Series, known: list[_Period]) -> None:
    """`known` is in the order of the rows, which shows what was mistaken for a year."""
    pairs = list(pairwise(known))
    if known[0].short and sum(a.number == b.number for a, b in pairs) > len(pairs) / 2:
        raise InputError(
            f"{table.name}: {quoted(cells.iloc[0])} in column {quoted(cells.name)} looks like a "
            "day without its year. Add the year to each date."
        )
    for a, b in pairs:
        if a.year == b.year and {a.number, b.number} in ({52, 1}, {53, 1}):
            weeks = sorted(each.number for each in known if each.year == a.year)
            if np.diff(weeks).max() > 4:
                raise InputError(
                    f"{table.name}: week {a.number} of {a.year} is followed by its week "
                    f"{b.number}, so the year looks like a season's. Give each week its own year."
                )
