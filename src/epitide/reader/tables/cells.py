"""What one cell looks like: a date, a number or a word."""

import re
from enum import Enum, auto
from functools import lru_cache

from epitide.reader.tables.dates import is_date
from epitide.reader.tables.numbers import MISSING, NUMBER
from epitide.reader.tables.periods import is_period

_WORD = re.compile(r"[^\W\d_]")
_UNIT = re.compile(r"[(\[].*[)\]]")


class CellKind(Enum):
    EMPTY = auto()
    DATE = auto()
    NUMBER = auto()
    WORD = auto()
    OTHER = auto()


VALUE_KINDS = (CellKind.DATE, CellKind.NUMBER)


def is_value(cell: str) -> bool:
    return kind_of(cell) in VALUE_KINDS


@lru_cache(2**16)
def kind_of(cell: str) -> CellKind:
    if cell.lower() in MISSING:
        return CellKind.EMPTY
    if is_date(cell):
        return CellKind.DATE
    if NUMBER.fullmatch(cell) or is_period(cell):
        return CellKind.NUMBER
    return CellKind.WORD if _WORD.search(cell) and not _UNIT.fullmatch(cell) else CellKind.OTHER
