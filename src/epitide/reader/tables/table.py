"""Cells of text that remember where in the user's file they came from."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import batched, zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.limits import check_size
from epitide.reader.notes import Note, Topic
from epitide.reader.vocabulary import key
from epitide.wording import listed, quoted

_PADDING = " \t\r\n\u00a0\u200b\u202f\u3000\ufeff\x1a"
_BATCH_ROWS = 500
_BYTES_PER_CELL = 4


@dataclass(frozen=True)
class Table:
    """Trimmed text, indexed by the row numbers that the user sees.

    Every format is brought to text, so that one set of rules reads them all. Until the header
    is found the columns are numbered. Tables cut from one another share their `notes`.
    """

    name: str
    cells: pd.DataFrame
    notes: list[Note] = field(default_factory=list)
    header: list[str] | None = None  # if the format keeps it apart from the cells
    unnamed: Mapping[str, int] = field(default_factory=dict)  # with their positions
    titles: str = ""  # what stands above the header
    header_row: int = 1
    origins: Mapping[str, str] = field(default_factory=dict)  # see `wide`
    # These four are known for delimited text only.
    delimiter: str | None = None
    widths: pd.Series | None = None
    header_width: int | None = None
    unfinished_row: int | None = None

    @property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def past_header(self) -> list[str]:
        """Columns that exist only because some row has more cells than the header."""
        width = self.header_width
        return [name for name, position in self.unnamed.items() if width and position >= width]

    def copy(self) -> "Table":
        """With notes of its own."""
        return replace(self, notes=list(self.notes))

    def note(self, text: str, topic: Topic = "reading") -> None:
        self.notes.append(Note(text, topic))

    def refusal(self, row: object, message: str) -> InputError:
        return InputError(f"{self.name}, row {row}: {message}")

    def require_filled(self, column: str, blank: Array | pd.Series) -> None:
        if blank.any():
            row = self.cells.index[blank.argmax()]
            raise self.refusal(row, f"has no value in column {quoted(column)}. Fill the cell in.")

    def kept(self, rows: Array | pd.Series) -> "Table":
        return self if rows.all() else replace(self, cells=self.cells[np.asarray(rows)])

    def fault(self, column: str, faulty: Array, message: str) -> str:
        """A sentence on the first faulty cell, which names it as the user's file does."""
        row = self.cells.iloc[faulty.argmax()]
        heading = row[self.origins[column]] if column in self.origins else column
        cell = f"{quoted(row[column])} in column {quoted(heading)}"
        return f"{self.name}, row {row.name}: {cell} {message}"

    def refuse_cells(self, column: str, faulty: Array, message: str) -> None:
        if faulty.any():
            raise InputError(self.fault(column, faulty, message))

    def find(self, wanted: str) -> str | None:
        """The column of that name, in any letter case and spacing."""
        found = [name for name in self.columns if key(name) == key(wanted)]
        if len(found) > 1 and wanted in found:
            found = [wanted]
        if len(found) > 1 or (found and f"{found[0]} (2)" in self.columns):
            raise InputError(
                f"{self.name}: several columns are named {quoted(wanted)}. Rename all but one."
            )
        return found[0] if found else None

    def require(self, wanted: str, remedy: str) -> str:
        if (found := self.find(wanted)) is None:
            raise InputError(
                f"{self.name}: has no column {quoted(wanted)}. "
                f"Its columns are {listed(self.columns)}. {remedy}"
            )
        return found

    def named(self, given: Iterable[str]) -> list[str]:
        """Names with any list such as `region,age` taken apart, unless a column is called so."""
        parts = (
            [name] if self.find(name) or "," not in name else name.split(",") for name in given
        )
        return list(dict.fromkeys(name.strip() for names in parts for name in names))


def joined(labels: pd.DataFrame) -> pd.Series:
    """One name a row from several columns, as in `Bayern / 60+`. Blank cells are passed over."""
    names = labels.iloc[:, 0]
    for _, cells in list(labels.items())[1:]:
        both = ((names != "") & (cells != "")).to_numpy()
        names = names.mask(both, names + " / ") + cells
    return names


def row_keys(labels: pd.DataFrame, *keys: Array) -> Array:
    """A number for each row, the same for rows that are equal in the `labels` and any `keys`."""
    if not (by := [*labels.columns, *keys]):
        return np.zeros(len(labels), int)
    return labels.groupby(by, sort=False).ngroup().to_numpy()


def trimmed(cells: pd.Series) -> pd.Series:
    return cells.fillna("").str.strip(_PADDING)


def grid(name: str, rows: Iterable[tuple[int, Sequence[str]]]) -> tuple[pd.DataFrame, pd.Series]:
    """Pack numbered rows into compact columns. Returns the filled rows, and their widths."""
    numbers, widths, batches = [], [], []
    height = width = 0
    for batch in batched(rows, _BATCH_ROWS):
        batch_numbers, records = zip(*batch, strict=True)
        lengths = list(map(len, records))
        height, width = height + len(batch), max(width, *lengths)
        check_size(name, height * width * _BYTES_PER_CELL)
        numbers.append(pa.array(batch_numbers))
        widths.append(pa.array(lengths))
        columns = enumerate(zip_longest(*records))
        batches.append(pa.table({str(k): pa.array(cells, pa.string()) for k, cells in columns}))
    if not batches:
        return pd.DataFrame(), pd.Series()
    packed = pa.concat_tables(batches, promote_options="default")
    cells = pd.DataFrame({k: trimmed(packed[k].to_pandas()) for k in range(width)})
    cells.index = pa.chunked_array(numbers).to_numpy()
    return without_empty_rows(cells), pd.Series(pa.chunked_array(widths).to_numpy(), cells.index)


def without_empty_rows(cells: pd.DataFrame) -> pd.DataFrame:
    filled = (cells != "").any(axis="columns")
    return cells if filled.all() else cells[filled]
