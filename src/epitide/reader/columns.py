"""Side tables with known columns: populations, contacts, serosurveys and the like."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, Literal

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.dates import AmbiguousDatesError, looks_dated, parse_dates
from epitide.reader.groups import splitting
from epitide.reader.numbers import (
    is_missing,
    is_too_wide,
    parse_counts,
    parse_numbers,
    parse_ranges,
)
from epitide.reader.options import Selection
from epitide.reader.remarks import data_rows
from epitide.reader.repeats import refuse_totals
from epitide.reader.selection import filters_of, matching, within
from epitide.reader.source import Source, open_table
from epitide.reader.table import Table, numbered
from epitide.reader.wording import listed, quoted

type Kind = Literal["text", "date", "count", "number"]


def read_columns(
    source: Source,
    columns: Mapping[str, Kind],
    *,
    blanks: Collection[str] = (),
    others: Literal["number"] | None = None,
    date_format: str | None = None,
    notes: list[str] | None = None,
    selection: Selection | None = None,
    hidden: str | None = None,
    added: str | None = None,
) -> pd.DataFrame:
    """Read the `columns`, which the file may spell in any letter case.

    `blanks` columns may have empty cells, which become NaN or NaT. `others="number"` keeps every
    further named column too. A count is whole and not negative; it is an integer, or a float in
    `blanks`. The index holds the file's row numbers.

    The `selection`'s period is of the first column of dates. The column `hidden` may have cells
    such as `<5`, which become NaN beside a `lower` and an `upper`. The column `added` is one whose
    rows will be added up, so no row may be a total of others.
    """
    selection = selection or Selection(date_format=date_format)
    table, date_format = open_table(source, selection, columns), selection.date_format
    remedy = f"It needs {listed(list(columns))}."
    found = {name: table.require(name, remedy) for name in columns}
    kinds = dict(columns)
    if others is not None:
        further = [name for name in table.columns if name not in {*found.values(), *table.unnamed}]
        found |= {name: table.require(name, remedy) for name in further}
        kinds |= dict.fromkeys(further, others)

    dates = [found[name] for name in found if kinds[name] == "date"]
    table = selected(table, dates, selection)
    parsed: dict[str, Any] = {}
    for name, column in found.items():
        cells = table.cells[column]
        blank = cells == "" if kinds[name] == "text" else is_missing(cells)
        if blank.any() and name not in blanks:
            raise table.refusal(
                blank.idxmax(), f"has no value in column {quoted(column)}. Fill the cell in."
            )
        match kinds[name]:
            case "count" | "number" if name == hidden:
                parsed |= _ranges(table, column, name, whole=kinds[name] == "count")
            case "text":
                parsed[name] = cells.str.normalize("NFC").mask(blank).array
            case "date":
                parsed[name] = dates_in(table, column, dates, date_format)
            case "count":
                counts = _not_negative(table, column, parse_counts(table, column))
                parsed[name] = counts.astype(float if name in blanks else int)
            case "number":
                parsed[name] = parse_numbers(table, column)
    if added:
        keys = numbered(table.cells[[column for name, column in found.items() if name != added]])
        split = splitting(table, keys, found.values())
        refuse_totals(table, split, keys, np.asarray(parsed[added]), 0 * keys, selection)
    if notes is not None:
        notes += [f"{table.name}: {note}" for note in dict.fromkeys(table.notes)]
    return pd.DataFrame(parsed, index=table.cells.index.rename("row"))


def selected(table: Table, dates: list[str], selection: Selection) -> Table:
    """The rows of data that the user wants. Any period is of the first of the `dates`."""
    table = data_rows(table, dated=_dated_rows(table, dates, selection.date_format))
    table = table.kept(matching(table, filters_of(table, selection)))
    if not (selection.since or selection.until):
        return table
    if not dates:
        raise InputError(f"{table.name}: has no dates, so since and until have no use. Drop them.")
    days = dates_in(table, dates[0], dates, selection.date_format).astype("datetime64[D]")
    return table.kept(within(table, days, selection))


def _ranges(table: Table, column: str, name: str, *, whole: bool) -> dict[str, Array]:
    least, slack = parse_ranges(table, column, whole=whole)
    least = _not_negative(table, column, least) if whole else least
    lower = np.where((slack > 0) & ~is_too_wide(slack), least, np.nan)
    bounds = {"lower": lower, "upper": lower + slack} if np.isfinite(lower).any() else {}
    return {name: np.where(slack > 0, np.nan, least)} | bounds


def _dated_rows(table: Table, dates: list[str], date_format: str | None) -> pd.Series | None:
    flags = [looks_dated(table.cells[column], date_format) for column in dates]
    dated = pd.concat(flags, axis="columns").any(axis="columns") if flags else None
    return dated if dated is not None and dated.any() else None


def _not_negative(table: Table, column: str, counts: Array) -> Array:
    if (negative := counts < 0).any():
        raise table.refusal(
            table.cells.index[negative.argmax()],
            f"column {quoted(column)} has {counts[negative][0]:.0f}, "
            "but a count cannot be negative. Correct the cell.",
        )
    return counts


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
