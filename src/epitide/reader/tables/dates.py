"""Dates. One format holds for a whole column, and a time of day is ignored."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.limits import MAX_DAYS
from epitide.reader.steps import MONTH
from epitide.reader.tables.languages import UnknownLanguageError, in_english
from epitide.reader.tables.numbers import is_missing
from epitide.reader.tables.table import Table
from epitide.reader.vocabulary import MONTH_WORD
from epitide.wording import quoted

MONTH_NAME = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +"
_TIME = (
    r"(?:t|,? +)(?:\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?|\d{6})"
    r"(?: ?[ap]m)?(?: ?(?:z|[a-z]{3,4}))?(?: ?[+-]\d\d(?::?\d\d)?)?"
)
_WEEK = r"\d{4}[- ]?w\d\d?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_SPELLINGS = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?",
    r"\d\d?[-/.] ?\d\d?[-/.] ?(?:\d{4}|\d\d)",
    rf"(?:{_DAY}|\d{{4}})[-/. ]*{MONTH_NAME}[a-z]*[-/., ]*\d{{1,4}}",
    rf"{MONTH_NAME}[a-z]*[-/. ]+{_DAY}[-/., ]+\d{{2,4}}",
    rf"{_WEEK}(?:-[1-7])?",
)
_COMPACT = r"(?:1[89]|20)\d\d[01]\d[0-3]\d"
_SERIAL = r"[2-6]\d{4}(?:[.,]\d+)?"  # 1954 to 2091

DATE = re.compile(
    rf"(?i)(?:(?:{_WEEKDAY})?(?:{'|'.join(_SPELLINGS)})(?:{_TIME})?|{_COMPACT}{_TIME})"
)
NUMERIC_DATE = rf"(?:{_COMPACT}(?:\.0+)?|{_SERIAL})"

_SPELLINGS_PER_DAY = 4  # with and without leading zeros
_EXCEL_EPOCH = np.datetime64("1899-12-30")
_EARLIEST, _LATEST = np.datetime64("1500-01-01"), np.datetime64("2200-01-01")
_SERIAL_FORMAT, _WEEK_FORMAT, _YEAR_FIRST = "serial", "%G-w%V", "%y-%m-%d"
_FORMATS = {  # as they match tidied text, each with the note that it calls for
    "%Y-%m-%d": None,
    "%Y%m%d": None,
    "%d-%m-%Y": "day, month, year",
    "%m-%d-%Y": "month, day, year",
    "%d-%m-%y": "day, month, two-digit year",
    "%m-%d-%y": "month, day, two-digit year",
    _YEAR_FIRST: "two-digit year, month, day",
    "%d-%b-%Y": None,
    "%b-%d-%Y": None,
    "%Y-%b-%d": None,
    "%d-%b-%y": "day, month, two-digit year",
    "%b-%d-%y": "month, day, two-digit year",
    "%G-w%V-%u": None,
    _WEEK_FORMAT: "ISO weeks, each dated by its Monday",
    _SERIAL_FORMAT: "Excel serial numbers",
}


class AmbiguousDatesError(NeedsOptionsError):
    """Day and month fit either way round."""


@dataclass(frozen=True)
class Dates:
    """If the dates name weeks or months, `step` says which, and `days` are their first."""

    days: Array  # datetime64[D]
    step: int | None = None


class Spellings(NamedTuple):
    codes: Array  # each cell's place among them
    written: pd.Series
    english: pd.Series


def is_date(cell: str) -> bool:
    return bool(DATE.fullmatch(cell) or DATE.fullmatch(in_english([_timeless(cell)])[0]))


def looks_dated(cells: pd.Series, date_format: str | None, *, numeric: bool = True) -> pd.Series:
    """Which cells are written like dates. `numeric` admits 20200331 and serial numbers."""
    dated = cells.str.fullmatch(DATE.pattern)
    if numeric:
        dated |= cells.str.fullmatch(NUMERIC_DATE)
    if date_format is not None:
        codes, spellings = _distinct(cells)
        dated |= ~np.isnat(_declared(spellings, date_format))[codes]
    if not dated.all():
        others = cells[~dated].unique()[: _SPELLINGS_PER_DAY * MAX_DAYS]
        english = zip(others, in_english(map(_timeless, others)), strict=True)
        dated |= cells.isin([cell for cell, text in english if DATE.fullmatch(text)])
    return dated


def distinct(table: Table, cells: pd.Series) -> Spellings:
    codes, spellings = _distinct(cells)
    if len(spellings) > _SPELLINGS_PER_DAY * MAX_DAYS:
        raise InputError(
            f"{table.name}: column {quoted(cells.name)} has {len(spellings):,} different values, "
            f"and the limit is {MAX_DAYS:,} days. Keep a shorter period, or check --date-column."
        )
    try:
        english = pd.Series(in_english(spellings, strict=True), dtype="str")
    except UnknownLanguageError as error:
        raise InputError(
            f"{table.name}: {quoted(error)} in column {quoted(cells.name)} is one month in one "
            "language, and another in another. Write the months as numbers."
        ) from None
    return Spellings(codes, spellings, english)


def parse_dates(table: Table, cells: pd.Series, date_format: str | None) -> Dates:
    """Read every cell as a date, or refuse the first that is not one."""
    return parse_spellings(table, cells, distinct(table, cells), date_format)


def parse_spellings(
    table: Table, cells: pd.Series, found: Spellings, date_format: str | None
) -> Dates:
    codes, spellings, english = found
    tidy = _tidy(english)
    if date_format is None:
        readings = _best_readings(tidy)
    else:
        # Cells that a spreadsheet held as true dates arrive as ISO, however it showed them.
        iso = _parse(tidy, "%Y-%m-%d")
        declared = _declared(spellings, date_format)
        if np.isnat(declared).any() and "%b" in date_format.lower():  # in another language
            loose = re.sub(r"[-/., ]+", "-", date_format.replace("%B", "%b"))
            declared = _declared(tidy, loose) if not english.equals(spellings) else declared
        typed = np.isnat(declared).all() and not np.isnat(iso).any()
        readings = {date_format: iso if typed else declared}

    chosen, days = next(iter(readings.items()))
    if (failed := np.isnat(days)[codes]).any():
        raise _not_a_date(table, cells, failed, date_format)
    if len(readings) > 1:
        regular = [pattern for pattern, days in readings.items() if is_regular(days)]
        monthly = [pattern for pattern, days in readings.items() if are_months(days)]
        if not regular or MONTH_WORD.search(str(cells.name)):
            regular = monthly or regular
        if len(regular) != 1 or (monthly and monthly != regular):
            raise _ambiguous(table, cells, codes, readings)
        chosen = regular[0]
    days = readings[chosen][codes]
    if date_format is None and (order := _FORMATS[chosen]):
        table.note(f"Read dates as {order}: {quoted(cells.iloc[0])} is {days[0]}.")
    step = 7 if _lacks_weekday(chosen) else MONTH if _lacks_day(chosen) else None
    return Dates(days, step)


def is_regular(days: Array) -> bool:
    """Whether dates fill at least half of a daily or weekly grid."""
    gaps = np.diff(np.unique(days)).astype(int)
    step = 1 if (gaps % 7).any() else 7
    return len(gaps) > 1 and gaps.mean() <= 2 * step


def are_months(days: Array) -> bool:
    """Whether dates are all first days, or all last days, of months that mostly follow on."""
    days = np.unique(days)
    edges = (days, days + np.timedelta64(1, "D"))
    on_edge = any((each == each.astype("datetime64[M]")).all() for each in edges)
    return bool(on_edge and len(days) > 2 and np.median(np.diff(days).astype(int)) <= 31)


def _timeless(cell: str) -> str:
    return re.sub(rf"(?i){_TIME}$", "", cell)


def _distinct(cells: pd.Series) -> tuple[Array, pd.Series]:
    """Each day's spelling once, so that a long line list is no harder than a short one."""
    cells = cells.str.replace(rf"(?i){_TIME}$", "", regex=True)
    codes, spellings = pd.factorize(cells.str.replace(r"^(\d{5})[.,]\d+$", r"\1", regex=True))
    return codes, pd.Series(spellings, dtype="str")


def _tidy(spellings: pd.Series) -> pd.Series:
    text = spellings.str.lower()
    for pattern, replacement in (
        (rf"^{_WEEKDAY}", ""),
        (r"^(\d{8})\.0+$", r"\1"),
        (r"(\d)(?:st|nd|rd|th)\b", r"\1"),
        (rf"({MONTH_NAME})[a-z]*", r"-\1-"),
        (r"^(\d{4})w", r"\1-w"),
        (r"[-/., ]+", "-"),
    ):
        text = text.str.replace(pattern, replacement, regex=True)
    return text.str.strip("-")


def _best_readings(tidy: pd.Series) -> dict[str, Array]:
    """The formats that read the most cells, less those that add nothing to an earlier one."""
    readings: dict[str, Array] = {}
    fewest = len(tidy)
    for pattern in _FORMATS:
        days = _parse(tidy, pattern)
        failures = int(np.isnat(days).sum())
        if failures < fewest:
            readings, fewest = {}, failures
        if failures > fewest or any(np.array_equal(days, seen) for seen in readings.values()):
            continue
        # Nearly any 31/03/20 could be in 2031, so that reading must be the most compact.
        if pattern == _YEAR_FIRST and not all(np.ptp(days) < np.ptp(s) for s in readings.values()):
            continue
        readings[pattern] = days
        if failures == 0 and _FORMATS[pattern] is None:  # such a format has no rival
            break
    return readings


def _parse(text: pd.Series, pattern: str) -> Array:
    if pattern == _SERIAL_FORMAT:
        serials = pd.to_numeric(text.where(text.str.fullmatch(_SERIAL)), errors="coerce")
        return _EXCEL_EPOCH + serials.to_numpy(float).astype("timedelta64[D]")
    if pattern == "%Y%m%d":
        text = text.where(text.str.len() == len("20200331"))
    if _lacks_weekday(pattern):
        text, pattern = text + " 1", f"{pattern} %u"
    text = text.where(text.str.contains(r"\d"))  # pandas would read "today"
    days = pd.to_datetime(text, format=pattern, errors="coerce").to_numpy("datetime64[D]")
    return np.where((days >= _EARLIEST) & (days < _LATEST), days, np.datetime64("NaT", "D"))


def _declared(spellings: pd.Series, date_format: str) -> Array:
    """Read by the user's format, less its time of day, which the cells have lost too."""
    pattern = re.sub(r"(T|,? +)%[HI]:?%M.*", "", date_format)
    monday = datetime(2021, 11, 1) if _lacks_day(pattern) else datetime(2020, 11, 23)
    with suppress(ValueError, re.error):
        if _parse(pd.Series([monday.strftime(pattern)]), pattern)[0] == np.datetime64(monday):
            return _parse(spellings, pattern)
    raise InputError(
        f"--date-format {quoted(date_format)} does not spell out a day, a month and a year. "
        "Write it in strftime codes, such as %d/%m/%Y for 31/03/2020."
    )


def _lacks_weekday(pattern: str) -> bool:
    return "%V" in pattern and not re.search("%[uwaA]", pattern)


def _lacks_day(pattern: str) -> bool:
    return bool(re.search("%[mbB]", pattern)) and not re.search("%-?[dej]", pattern)


def _not_a_date(
    table: Table, cells: pd.Series, failed: Array, date_format: str | None
) -> InputError:
    first = failed.argmax()
    if date_format is not None:
        like = f" of the form {date_format}"
    else:
        like = "" if failed.all() else f" like {quoted(cells.iloc[failed.argmin()])}"
    return table.refusal(
        cells.index[first],
        f"{quoted(cells.iloc[first])} in column {quoted(cells.name)} is not a date{like}. "
        "Write every date in one way, and name an unusual way with --date-format.",
    )


def _ambiguous(
    table: Table, cells: pd.Series, codes: Array, readings: dict[str, Array]
) -> InputError:
    one, other = list(readings.values())[:2]
    first = (one != other)[codes].argmax()
    cell = cells.iloc[first]
    formats = {_as_written(pattern, cell): days[codes[first]] for pattern, days in readings.items()}
    choices = " or ".join(f"--date-format '{each}' for {day}" for each, day in formats.items())
    return AmbiguousDatesError(
        f"{table.name}, row {cells.index[first]}: the day and month of {quoted(cell)} "
        f"fit either way round. Use {choices}.",
        *({"date_format": each} for each in formats),
        either=True,
    )


def _as_written(pattern: str, cell: str) -> str:
    return pattern.replace("-", next(iter(re.findall(r"[-/.] ?", cell)), "-"))


def dates_in(table: Table, column: str, dates: list[str], date_format: str | None) -> Array:
    """Where a column leaves day and month open, the table's other dates may settle them."""
    present = {name: table.cells[name][~is_missing(table.cells[name])] for name in dates}
    own = present.pop(column)
    days = np.full(len(table.cells), np.datetime64("NaT", "us"))
    if own.empty:
        return days
    slots = table.cells.index.get_indexer(own.index)
    try:
        days[slots] = parse_dates(table, own, date_format).days
    except AmbiguousDatesError:
        with suppress(InputError):
            pooled = pd.concat([own, *present.values()])
            days[slots] = parse_dates(table, pooled, date_format).days[: len(own)]
            return days
        raise
    return days
