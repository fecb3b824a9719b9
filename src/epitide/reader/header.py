"""Finding the header among titles, and naming the columns."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import lru_cache
from itertools import compress

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.dates import NUMERIC_DATE, is_date
from epitide.reader.limits import SAMPLE_ROWS
from epitide.reader.numbers import MISSING, NUMBER, is_count
from epitide.reader.periods import YEAR, is_period, looks_periodic
from epitide.reader.table import Table, key
from epitide.reader.wording import counted

_WORD = re.compile(r"[^\W\d_]")
_UNIT = re.compile(r"[(\[].*[)\]]")
_PLACEHOLDER = re.compile(r"Unnamed: \d+|\.\.\.\d+")  # from pandas and readr
_NUMERIC = re.compile(rf"{NUMERIC_DATE}|{YEAR}[0-5]\d")
_STEPS = (1, 7, 28, 29, 30, 31, 100)  # between dates that are written as numbers
_FEWEST_DATES = 3  # for a row to be a header of dates


class _Kind(Enum):
    EMPTY = auto()
    DATE = auto()
    NUMBER = auto()
    WORD = auto()
    OTHER = auto()


_VALUES = (_Kind.DATE, _Kind.NUMBER)


def is_value(cell: str) -> bool:
    return _kind(cell) in _VALUES


def find_header(table: Table, expected: Collection[str]) -> Table:
    """Name the columns of a grid, and drop the header and what stands above it."""
    if table.cells.empty:
        raise InputError(f"{table.name}: is empty. Check that it was saved in full.")
    rows = table.cells.head(SAMPLE_ROWS).to_numpy().tolist()
    ways = (lambda: _by_names(rows, expected), lambda: _by_dates(rows), lambda: _by_contents(rows))
    header = next((found for way in ways if (found := way()) is not None), None)
    if header is None:
        table.notes.append("There is no header, so the columns are called 'column 1' and so on.")
        return with_names(table, [""] * len(table.columns))
    row = table.cells.index[header]
    if header > 0:
        table.notes.append(f"The header is row {row}. Skipped {counted(header, 'row')} above it.")
    width = None if table.widths is None else table.widths[row]
    titles = " ".join(cell for above in rows[:header] for cell in above)
    cells = table.cells.iloc[header + 1 :]
    body = replace(table, cells=cells, header_width=width, header_row=row, titles=titles)
    return with_names(body, rows[header])


def as_date(heading: str) -> str:
    """Without the X that R puts before a name that begins with a digit."""
    return re.sub(r"^X(?=\d)", "", heading)


def dates_among(headings: Sequence[str]) -> list[bool]:
    """Which cells of a row are dates, if enough are. Numbers must follow on as dates do."""
    names = [as_date(each) for each in headings]
    numeric = [bool(_NUMERIC.fullmatch(name)) for name in names]
    periodic = looks_periodic(pd.Series(names, dtype="str"))
    written = [
        not number and (period or _kind(name) == _Kind.DATE)
        for name, number, period in zip(names, numeric, periodic, strict=True)
    ]
    if any(written):
        return written if sum(written) >= _FEWEST_DATES else [False] * len(names)
    steps = np.abs(np.diff([int(re.split("[.,]", name)[0]) for name in compress(names, numeric)]))
    regular = len(steps) >= _FEWEST_DATES and np.isin(steps, _STEPS).mean() >= 0.7
    return [bool(regular) and each for each in numeric]


def with_names(table: Table, header: list[str]) -> Table:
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
            return row if counts > sum(_kind(cell) == _Kind.DATE for cell in below) else None
        if sum(map(is_value, cells)) > 1:  # the data have begun
            return None
    return None


def _by_contents(rows: list[list[str]]) -> int | None:
    """Above the first row of plain data, the row that best names the columns of values."""
    kinds = [list(map(_kind, row)) for row in rows]
    usual = {k: _usual(column) for k, column in enumerate(zip(*kinds, strict=True))}
    values = {k: kind for k, kind in usual.items() if kind in _VALUES}
    filled = [sum(map(bool, row)) for row in rows]
    if not values:
        return filled.index(max(filled))
    fewest = min(2, sorted(filled)[len(filled) // 2])

    def is_data(row: int) -> bool:
        found = [kinds[row][k] for k in values if kinds[row][k] != _Kind.EMPTY]
        return filled[row] >= fewest and bool(found) and all(kind in _VALUES for kind in found)

    def named(row: int) -> int:
        return sum(kinds[row][k] == _Kind.WORD for k in values)

    def merit(row: int) -> tuple[int, int, int, int]:
        return named(row), sum(map(vocabulary.is_known, rows[row])), filled[row], row

    first_data = next(filter(is_data, range(len(rows))), len(rows))
    above = [row for row in range(first_data) if _Kind.DATE not in kinds[row]]
    candidates = [row for row in above if named(row) or not any(map(is_value, rows[row]))]
    return max(candidates, key=merit, default=None)


def _usual(column: tuple[_Kind, ...]) -> _Kind:
    """The commonest kind. Lower rows weigh more, because titles are at the top."""
    votes: Counter[_Kind] = Counter()
    for weight, kind in enumerate(column, start=1):
        if kind != _Kind.EMPTY:
            votes[kind] += weight * (2 if kind in _VALUES else 1)
    return max(votes, key=votes.__getitem__, default=_Kind.EMPTY)


@lru_cache(2**16)
def _kind(cell: str) -> _Kind:
    if cell.lower() in MISSING:
        return _Kind.EMPTY
    if is_date(cell):
        return _Kind.DATE
    if NUMBER.fullmatch(cell) or is_period(cell):
        return _Kind.NUMBER
    return _Kind.WORD if _WORD.search(cell) and not _UNIT.fullmatch(cell) else _Kind.OTHER
