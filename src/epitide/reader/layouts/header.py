"""Finding the header among titles, and naming the columns."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.limits import SAMPLE_ROWS
from epitide.reader.options import Selection
from epitide.reader.tables.cells import VALUE_KINDS, CellKind, is_value, kind_of
from epitide.reader.tables.dates import NUMERIC_DATE
from epitide.reader.tables.numbers import is_count
from epitide.reader.tables.periods import YEAR, is_period, looks_periodic
from epitide.reader.tables.source import Source, cell_reader
from epitide.reader.tables.table import Table
from epitide.reader.vocabulary import key
from epitide.wording import counted

_DEFAULTS = Selection()
_PLACEHOLDER = re.compile(r"Unnamed: \d+|\.\.\.\d+")  # from pandas and readr
_NUMERIC = re.compile(rf"{NUMERIC_DATE}|{YEAR}[0-5]\d")
_STEPS = (1, 7, 28, 29, 30, 31, 100)  # between dates that are written as numbers
_FEWEST_DATES = 3  # for a row to be a header of dates


def open_table(
    source: Source, options: Selection = _DEFAULTS, expected: Collection[str] = ()
) -> Table:
    return with_header(cell_reader(source)(options), expected)


def with_header(table: Table, expected: Collection[str]) -> Table:
    """Name the columns. The `expected` names help to find the header."""
    table = _below_header(table, expected) if table.header is None else _named(table, table.header)
    if table.cells.empty:
        raise InputError(f"{table.name}: has no rows of data. Check that it was saved in full.")
    return table


def _below_header(table: Table, expected: Collection[str]) -> Table:
    if table.cells.empty:
        raise InputError(f"{table.name}: is empty. Check that it was saved in full.")
    rows = table.cells.head(SAMPLE_ROWS).to_numpy().tolist()
    ways = (lambda: _by_names(rows, expected), lambda: _by_dates(rows), lambda: _by_contents(rows))
    header = next((found for way in ways if (found := way()) is not None), None)
    if header is None:
        table.note("There is no header, so the columns are called 'column 1' and so on.")
        return _named(table, [""] * len(table.columns))
    row = table.cells.index[header]
    if header > 0:
        table.note(f"The header is row {row}. Skipped {counted(header, 'row')} above it.")
    width = None if table.widths is None else table.widths[row]
    titles = " ".join(cell for above in rows[:header] for cell in above)
    cells = table.cells.iloc[header + 1 :]
    body = replace(table, cells=cells, header_width=width, header_row=row, titles=titles)
    return _named(body, rows[header])


def as_date(heading: str) -> str:
    """Without the X that R puts before a name that begins with a digit."""
    return re.sub(r"^X(?=\d)", "", heading)


def dates_among(headings: Sequence[str]) -> list[bool]:
    """Which cells of a row are dates, if enough are. Numbers must follow on as dates do."""
    names = [as_date(each) for each in headings]
    numeric = [bool(_NUMERIC.fullmatch(name)) for name in names]
    periodic = looks_periodic(pd.Series(names, dtype="str"))
    written = [
        not number and (period or kind_of(name) == CellKind.DATE)
        for name, number, period in zip(names, numeric, periodic, strict=True)
    ]
    if any(written):
        return written if sum(written) >= _FEWEST_DATES else [False] * len(names)
    steps = np.abs(np.diff([int(re.split("[.,]", name)[0]) for name in compress(names, numeric)]))
    regular = len(steps) >= _FEWEST_DATES and np.isin(steps, _STEPS).mean() >= 0.7
    return [bool(regular) and each for each in numeric]


def _named(table: Table, header: list[str]) -> Table:
    """Give each column a name of its own, and drop unnamed ones that are empty or an index."""
    columns: dict[str, int] = {}
    unnamed = {}
    seen: Counter[str] = Counter()
    for position, name in enumerate(header):
        cells = table.cells[position]
        if not name or _PLACEHOLDER.fullmatch(name):
            leading = not columns and any(header[position + 1 :])
            if (cells == "").all() or (leading and _is_index(cells.head(SAMPLE_ROWS).tolist())):
                continue
            name = f"column {position + 1}"
            unnamed[name] = position
        seen[name] += 1
        columns[name if seen[name] == 1 else f"{name} ({seen[name]})"] = position
    cells = table.cells[list(columns.values())].set_axis(list(columns), axis="columns")
    return replace(table, cells=cells, unnamed=unnamed)


def _is_index(cells: list[str]) -> bool:
    """Distinct whole numbers, too small to be spreadsheet dates."""
    numbers = [cell for cell in cells if re.fullmatch(r"\d{1,4}", cell)]
    return len(set(numbers)) == len(numbers) > len(cells) / 2


def _by_names(rows: list[list[str]], expected: Collection[str]) -> int | None:
    """The first row with every expected name. One name is too few: it could be a title."""
    keys = set(map(key, expected))
    found = (k for k, row in enumerate(rows) if keys <= set(map(key, row)))
    return next(found, None) if len(keys) > 1 else None


def _by_dates(rows: list[list[str]]) -> int | None:
    """The first row of dates, if counts stand below them. A line list has more dates there."""
    for row, cells in enumerate(rows[:-1]):
        if any(dated := dates_among(cells)):
            below = [cell for each in rows[row + 1 : row + 6] for cell in compress(each, dated)]
            counts = sum(is_count(cell) and not is_period(cell) for cell in below)
            return row if counts > sum(kind_of(cell) == CellKind.DATE for cell in below) else None
        if sum(map(is_value, cells)) > 1:  # the data have begun
            return None
    return None


def _by_contents(rows: list[list[str]]) -> int | None:
    """Above the first row of plain data, the row that best names the columns of values."""
    kinds = [list(map(kind_of, row)) for row in rows]
    usual = {k: _usual(column) for k, column in enumerate(zip(*kinds, strict=True))}
    values = {k: kind for k, kind in usual.items() if kind in VALUE_KINDS}
    filled = [sum(map(bool, row)) for row in rows]
    if not values:
        return filled.index(max(filled))
    fewest = min(2, sorted(filled)[len(filled) // 2])

    def is_data(row: int) -> bool:
        found = [kinds[row][k] for k in values if kinds[row][k] != CellKind.EMPTY]
        return filled[row] >= fewest and bool(found) and all(kind in VALUE_KINDS for kind in found)

    def named(row: int) -> int:
        return sum(kinds[row][k] == CellKind.WORD for k in values)

    def merit(row: int) -> tuple[int, int, int, int]:
        return named(row), sum(map(vocabulary.is_known, rows[row])), filled[row], row

    first_data = next(filter(is_data, range(len(rows))), len(rows))
    above = [row for row in range(first_data) if CellKind.DATE not in kinds[row]]
    candidates = [row for row in above if named(row) or not any(map(is_value, rows[row]))]
    return max(candidates, key=merit, default=None)


def _usual(column: tuple[CellKind, ...]) -> CellKind:
    """The commonest kind. Lower rows weigh more, because titles are at the top."""
    votes: Counter[CellKind] = Counter()
    for weight, kind in enumerate(column, start=1):
        if kind != CellKind.EMPTY:
            votes[kind] += weight * (2 if kind in VALUE_KINDS else 1)
    return max(votes, key=votes.__getitem__, default=CellKind.EMPTY)
