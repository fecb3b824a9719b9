"""Side tables with known columns: populations, contacts, serosurveys and the like."""

from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader.layouts.double_counting import refuse_totals
from epitide.reader.layouts.groups import label_columns
from epitide.reader.layouts.header import open_table
from epitide.reader.layouts.selection import selected
from epitide.reader.limits import MAX_RANGE
from epitide.reader.notes import placed
from epitide.reader.options import Selection
from epitide.reader.tables.dates import dates_in
from epitide.reader.tables.numbers import is_missing, parse_counts, parse_numbers, parse_ranges
from epitide.reader.tables.source import Source
from epitide.reader.tables.table import Table, row_keys
from epitide.wording import listed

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
        if name not in blanks:
            table.require_filled(column, blank)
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
        keys = row_keys(table.cells[[column for name, column in found.items() if name != added]])
        split = label_columns(table, keys, found.values())
        refuse_totals(table, split, keys, np.asarray(parsed[added]), 0 * keys, selection)
    if notes is not None:
        notes += placed(table.name, table.notes)
    return pd.DataFrame(parsed, index=table.cells.index.rename("row"))


def _ranges(table: Table, column: str, name: str, *, whole: bool) -> dict[str, Array]:
    least, slack = parse_ranges(table, column, whole=whole)
    least = _not_negative(table, column, least) if whole else least
    lower = np.where((slack > 0) & (slack <= MAX_RANGE), least, np.nan)
    bounds = {"lower": lower, "upper": lower + slack} if np.isfinite(lower).any() else {}
    return {name: np.where(slack > 0, np.nan, least)} | bounds


def _not_negative(table: Table, column: str, counts: Array) -> Array:
    table.refuse_cells(column, counts < 0, "is a count, so cannot be negative. Correct the cell.")
    return counts
