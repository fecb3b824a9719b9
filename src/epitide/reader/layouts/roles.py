"""Which columns hold the dates, and which the counts."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import Literal

import pandas as pd

from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.advice import Changes, NeedsOptionsError
from epitide.reader.limits import SAMPLE_ROWS
from epitide.reader.options import ReadOptions
from epitide.reader.tables.dates import looks_dated
from epitide.reader.tables.numbers import NUMBER, as_digits, is_count, is_missing, lenient_numbers
from epitide.reader.tables.periods import YEAR, date_texts, looks_periodic
from epitide.reader.tables.table import Table
from epitide.reader.vocabulary import MONTH_WORD, WEEK_WORD, YEAR_WORD, key, mentions, words
from epitide.wording import listed, one_line, quoted

_DECIMALS = r"(?:.*[.,](?:\d\d?|\d{4,})|-?0[.,]\d+)"  # three digits could be thousands
_COMPACT = rf"{YEAR}(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])"
_MOST_OFFERED = 3


def date_columns(table: Table, options: ReadOptions, taken: Collection[str] = ()) -> list[str]:
    """One column, or those of year and week, of year and month, or of year, month and day."""
    if options.date_column is not None:
        remedy = "Give one of them to --date-column."
        given = [table.require(name, remedy) for name in table.named([options.date_column])]
        completed = (each for each in _beside_years(table, table.columns) if each[1:2] == given)
        return next(completed, sorted(given, key=lambda name: not _holds_years(table, name)))
    others = {key(name) for name in (options.count_column, *taken) if name}
    samples = {name: _present(table, name) for name in table.columns if key(name) not in others}
    # Most columns of a wide table have numbers too small to be any kind of date.
    dateable = {name: cells for name, cells in samples.items() if cells.str.len().max() > 4}

    def dated(*, numeric: bool) -> list[list[str]]:
        return [
            [name]
            for name, cells in dateable.items()
            if _mostly(looks_dated(cells, options.date_format, numeric=numeric))
        ]

    # A number is a date only if its column says so, or if nothing else could be one.
    written, numeric = dated(numeric=False), dated(numeric=True)
    named = [each for each in numeric if mentions(each[0], vocabulary.DATES)]
    periodic = [[name] for name, cells in dateable.items() if _mostly(looks_periodic(cells))]
    periods = [each for each in periodic if _are_periods(each[0], samples[each[0]])]
    periods = periods or _beside_years(table, list(samples))
    days = written or [each for each in named if not periods or not _named_as_count(each[0])]
    if periods and all(_variety(table, each) < _variety(table, periods[0]) for each in days):
        days = []  # they date the file, or its versions
    unnamed = [each for each in numeric or periodic if not mentions(each[0], vocabulary.COUNTS)]
    found = days or periods or unnamed
    plainly = [name for name in samples if key(name) == "date" and not samples[name].empty]
    if plainly and not found:
        return [table.require(plainly[0], "")]
    if len(found) == 1:
        return found[0]
    names = [",".join(each) for each in found]
    if chosen := [name for name in plainly if name in names]:
        table.note(f"Several columns hold dates: {listed(names)}. --date-column chooses.")
        return [table.require(chosen[0], "")]
    if found:
        raise NeedsOptionsError(
            f"{table.name}: several columns hold dates: {listed(names)}. "
            "Choose one with --date-column.",
            *({"date_column": one_line(name)} for name in names[:_MOST_OFFERED]),
        )
    raise InputError(
        f"{table.name}: no column holds dates. {_columns_are(table)} "
        "Name the one that does with --date-column, and an unusual format with --date-format."
    )


def count_columns(table: Table, taken: Collection[str | None]) -> list[str]:
    """Those that could hold the counts."""
    taken = {*taken, *table.past_header}
    samples = {name: _present(table, name) for name in table.columns if name not in taken}
    named = [name for name in samples if _named_as_count(name)]
    numeric = [
        name
        for name, cells in samples.items()
        if _are_numbers(cells) and not _named_as_label(name) and not repeats_dates(table, name)
    ]
    whole = {name for name in numeric if not _mostly(_fractional(samples[name]))}
    digits = {name for name in named if samples[name].str.contains(r"\d").any()}
    return [name for name in samples if name in whole or name in digits] or numeric or named


def no_one_count(table: Table, found: list[str]) -> NeedsOptionsError:
    """The refusal of a table in which no column could hold the counts, or several could."""
    if not found:
        return NeedsOptionsError(
            f"{table.name}: no column holds counts. {_columns_are(table)} "
            "Name the one that does with --count-column, or use --line-list if each row is a case.",
            {"line_list": True},
        )
    amounts = [name for name in found if not _is_balanced(table.cells[name])] or found
    likely = sorted(amounts, key=vocabulary.unlikeliness)[:_MOST_OFFERED]
    measures = [set(words(name)) & vocabulary.MEASURES for name in amounts]
    if mentions(likely[0], vocabulary.LIKELY_COUNTS):
        likely = [name for name in likely if mentions(name, vocabulary.LIKELY_COUNTS)]
    choices: list[Changes] = [{"count_column": one_line(name)} for name in likely]
    of_one_thing = (
        set.intersection(*measures) and len(set(map(vocabulary.unlikeliness, amounts))) == 1
    )
    if len(amounts) > 1 and (of_one_thing or not any(measures)):
        totals = [name for name in amounts if mentions(name, vocabulary.SUMS)]
        choices = [{"wide": True}, {"count_column": one_line((totals or likely)[0])}]
    return NeedsOptionsError(
        f"{table.name}: several columns could hold the counts: {listed(found)}. "
        "Choose one with --count-column, or use --wide if each is a region or an age group.",
        *choices,
    )


def week_date(table: Table, column: str, options: ReadOptions) -> Literal["start", "end"] | None:
    """Which end of its week a weekly count is dated by, if the user or the file says so."""
    if options.week_date:
        return options.week_date
    named = vocabulary.WEEK_EDGE.search(column)
    if mentions(column, vocabulary.WEEK_STARTS) or (named and named[1][0] not in "eE"):
        return "start"
    if options.accumulates or named or mentions(column, vocabulary.WEEK_ENDS):
        return "end"
    if said := vocabulary.WEEK_EDGE.search(table.titles):
        return "end" if said[1][0] in "eE" else "start"
    return None


def holds_dates(table: Table, column: str, date_format: str | None) -> bool:
    """Whether most of its cells are written as dates, and not as plain numbers."""
    return _mostly(looks_dated(_present(table, column), date_format, numeric=False))


def repeats_dates(table: Table, column: str) -> bool:
    """Whether it holds dates as numbers, such as 20200331 or 202053, or their years or weeks."""
    cells = _present(table, column)
    if YEAR_WORD.search(column) and _holds_years(table, column):
        return True
    if cells.str.len().max() >= 8 and _mostly(as_digits(cells).str.fullmatch(_COMPACT)):
        return True
    named = key(column) in ("date", "datum") or _named_as_period(column)
    numbering = (
        named and key(column).endswith(("week", "month")) and (lenient_numbers(cells) <= 53).all()
    )
    return named and bool(numbering or _mostly(looks_dated(cells, None) | looks_periodic(cells)))


def holds_counts(table: Table, column: str) -> bool:
    """Whether its cells are whole numbers, hidden ones or marked as missing."""
    if (cells := _present(table, column)).empty:
        return bool((table.cells[column] != "").any())
    return _mostly(cells.map(is_count)) and not _mostly(_fractional(cells))


def is_measure(table: Table, column: str) -> bool:
    """Whether it holds amounts, as opposed to labels."""
    cells = _present(table, column)
    named = mentions(column, vocabulary.LIKELY_COUNTS | vocabulary.RATES)
    return _are_numbers(cells) and (
        bool(_fractional(cells).any()) or (named and not _named_as_label(column))
    )


def _columns_are(table: Table) -> str:
    split = f", split at {quoted(table.delimiter)} (a first line such as sep=; changes that)"
    return f"Its columns are {listed(table.columns)}{split * bool(table.delimiter)}."


def _beside_years(table: Table, names: list[str]) -> list[list[str]]:
    """Each way to date the rows from a column of years and others, by the finest unit there is."""
    years = [name for name in names if YEAR_WORD.search(name) and _holds_years(table, name)]
    if not years:
        return []

    def with_year(name: str) -> list[str]:
        return [get_close_matches(name, years, n=1, cutoff=0)[0], name]  # iso_year for iso_week

    def numbering(names: list[str]) -> list[list[str]]:
        pairs = [with_year(name) for name in names if _named_as_period(name)]
        return [each for each in pairs if _mostly(looks_periodic(_date_texts(table, each)))]

    months = numbering([name for name in names if MONTH_WORD.search(name)])
    days = [[*month, name] for month in months for name in names if key(name) in vocabulary.DAYS]
    days = [each for each in days if _mostly(looks_dated(_date_texts(table, each), None))]
    return days or numbering([name for name in names if WEEK_WORD.search(name)]) or months


def _date_texts(table: Table, columns: list[str]) -> pd.Series:
    return date_texts(Table(table.name, table.cells[columns].head(SAMPLE_ROWS)), columns)


def _is_balanced(cells: pd.Series) -> bool:
    """Whether each value recurs as often as every other, as the codes of regions do."""
    times = cells.value_counts()
    return bool(times.min() == times.max() > _MOST_OFFERED)


def _variety(table: Table, columns: list[str]) -> int:
    return date_texts(table, columns).nunique()


def _holds_years(table: Table, column: str) -> bool:
    return _mostly(as_digits(_present(table, column)).str.fullmatch(YEAR))


def _are_periods(name: str, cells: pd.Series) -> bool:
    named = _named_as_period(name) or mentions(name, vocabulary.DATES | {"period"})
    return named or not _mostly(cells.str.fullmatch(r"\d+(?:\.\d+)?"))


def _are_numbers(cells: pd.Series) -> bool:
    """Ages such as `<5` and `5-9` take many forms, and hidden counts only one or two."""
    plain = cells.map(NUMBER.fullmatch).notna()
    hidden = plain.any() and cells[~plain].nunique() <= 2 and _mostly(cells.map(is_count))
    return _mostly(plain) or bool(hidden)


def _present(table: Table, column: str) -> pd.Series:
    cells = table.cells[column]
    return cells[~is_missing(cells).to_numpy()].head(SAMPLE_ROWS).reset_index(drop=True)


def _mostly(flags: pd.Series) -> bool:
    return len(flags) > 0 and flags.mean() >= 0.5


def _fractional(cells: pd.Series) -> pd.Series:
    if cells.str.contains(r"\d[eE]").any():
        return pd.Series(lenient_numbers(cells) % 1 > 0)
    return cells.str.fullmatch(_DECIMALS) & ~cells.str.contains(r"[.,]0+$")


def _named_as_count(name: str) -> bool:
    others = vocabulary.RATES | {"id", "date"}
    return mentions(name, vocabulary.COUNTS) and not mentions(name, others)


def _named_as_period(name: str) -> bool:
    amounts = vocabulary.COUNTS | vocabulary.TOTALS | vocabulary.RATES | {"weekly", "monthly"}
    return bool(WEEK_WORD.search(name) or MONTH_WORD.search(name)) and not mentions(name, amounts)


def _named_as_label(name: str) -> bool:
    """Like `week` or `case_id`, but not like `tests_per_day`."""
    found = words(name)
    return 0 < len(found) <= 2 and not vocabulary.LABELS.isdisjoint(found)
