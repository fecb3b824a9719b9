"""Excel workbooks."""

import io
import re
import zipfile
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.limits import SAMPLE_ROWS, check_size
from epitide.reader.notes import Note
from epitide.reader.tables.cells import is_value
from epitide.reader.tables.frames import as_text
from epitide.reader.tables.numbers import is_count
from epitide.reader.tables.table import Table, grid
from epitide.reader.vocabulary import key
from epitide.wording import listed, quoted

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,4})(\d{1,9})["'][^<>/]*>""")
_SHARED_TEXT = re.compile(rb"<(?:\w+:)?si\b")
_TEXT_USE = re.compile(rb"""\bt=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})<""")
_BYTES_PER_CELL = 32  # what calamine sets aside for each cell in a sheet's bounding box
_FEWEST_ROWS = 3  # of values, for a sheet to be a table and not a cover page


def check_xlsx(name: str, archive: zipfile.ZipFile) -> None:
    """Refuse a small workbook that would unpack hugely: by far-flung cells, or repeated text."""

    def read(path: str) -> bytes:
        with archive.open(path) as member:  # a sized read, in case the stated size is false
            return member.read(archive.getinfo(path).file_size + 1)

    paths = [path for path in archive.namelist() if path.endswith(".xml")]
    if "xl/workbook.xml" not in paths:
        raise InputError(
            f"{name}: is an archive of several files, or a spreadsheet of a kind that is not read. "
            "Unpack it, or save the table as CSV or .xlsx."
        )
    shared = b"".join(read(path) for path in paths if "sharedstrings" in path.lower())
    lengths = dict(enumerate(map(len, _SHARED_TEXT.split(shared)[1:])))
    for xml in map(read, paths):
        height, columns = 0, set()
        for cell in _FILLED_CELL.finditer(xml):
            height = max(height, int(cell[2]))
            columns.add(cell[1])
        check_size(name, height * max(map(_column_number, columns), default=0) * _BYTES_PER_CELL)
        check_size(name, sum(lengths.get(int(use[1]), 0) for use in _TEXT_USE.finditer(xml)))


def read_workbook(name: str, content: bytes, wanted: str | None) -> Table:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheet = _only_table(name, book) if wanted is None else _named(name, book, wanted)
        rows = enumerate(_unmerged(sheet), start=1)
    except CalamineError as error:
        raise InputError(
            f"{name}: is a binary file, or a damaged or locked workbook ({error}). "
            "Save the table as CSV, .xlsx or Parquet."
        ) from error
    notes = []
    if len(book.sheet_names) > 1:
        name = f"{name}, sheet {quoted(sheet.name)}"
        if wanted is None:
            notes.append(Note(f"Read the sheet {quoted(sheet.name)}. --sheet chooses another."))
    cells, _ = grid(name, ((number, list(map(as_text, row))) for number, row in rows))
    return Table(name, cells, notes)


def _unmerged(sheet: CalamineSheet) -> list[list[Any]]:
    """A label or a date that is merged down a column holds for each row. A count does not."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left == right and top < len(rows) and left < len(rows[top]):
            label = rows[top][left]
            if not is_count(as_text(label)):
                for row in rows[top + 1 : bottom + 1]:
                    row[left] = label
    return rows


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))


def _named(name: str, book: CalamineWorkbook, wanted: str) -> CalamineSheet:
    for title in sorted(book.sheet_names, key=lambda title: title != wanted):
        if key(title) == key(wanted):
            return book.get_sheet_by_name(title)
    raise InputError(
        f"{name}: has no sheet {quoted(wanted)}. Give --sheet one of {listed(book.sheet_names)}."
    )


def _only_table(name: str, book: CalamineWorkbook) -> CalamineSheet:
    titles = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
    if len(titles) > 1:
        rows = {title: _rows_of_values(book.get_sheet_by_name(title)) for title in titles}
        enough = min(_FEWEST_ROWS, max(rows.values()))
        titles = [title for title in titles if rows[title] >= enough]
    if len(titles) != 1:
        raise NeedsOptionsError(
            f"{name}: the table could be on any of the sheets "
            f"{listed(titles or book.sheet_names)}. "
            "Choose one with --sheet, or save it as a file of its own.",
            *({"sheet": title} for title in titles),
            either=True,
        )
    return book.get_sheet_by_name(titles[0])


def _rows_of_values(sheet: CalamineSheet) -> int:
    rows = islice(sheet.iter_rows(), SAMPLE_ROWS) if sheet.start else ()
    return sum(any(is_value(as_text(cell)) for cell in row) for row in rows)
