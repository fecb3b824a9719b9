"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from epitide.errors import InputError
from epitide.reader.limits import MAX_COLUMNS, SAMPLE_ROWS
from epitide.reader.notes import Note
from epitide.reader.tables.dates import DATE
from epitide.reader.tables.encodings import to_utf8
from epitide.reader.tables.table import Table, grid

_DELIMITERS = "\t;|,"  # the comma loses a tie, because it also occurs in numbers and prose
_DECLARED = re.compile(rb'"?sep=([\t -~])"?[,; ]*(?=[\r\n])', re.IGNORECASE)
_MARKUP = re.compile(rb'\s*(<[!?]|<html|<table|\{\s*"|\[\s*[\[{]|%PDF)', re.IGNORECASE)
_STRAY_DELIMITER = re.compile(r"[\t;|]")
_DECIMAL_COMMA = re.compile(r"0,\d+\s*")  # a lone probability
_TWO_CELLS = re.compile(r"[A-Za-z]+-\d\d,\d")  # Jan-22,310 is a month and its count
_LONGEST_LINE = 2**20
_END = "\x00"  # a line that no text holds: if it lands inside a cell, a quote was left open


def read_delimited(name: str, content: bytes, encoding: str | None) -> Table:
    notes: list[str] = []
    content = to_utf8(name, content, encoding, notes)
    if _MARKUP.match(content):
        raise InputError(f"{name}: is a web page, JSON or a document. Save the table as CSV.")
    if declared := _DECLARED.match(content):
        delimiter, content = declared[1].decode(), content[declared.end() :]
    else:
        sample = list(islice(_lines(name, content), SAMPLE_ROWS))
        delimiter = max(_DELIMITERS, key=lambda candidate: _merit(sample, candidate))
    cells, widths = grid(name, _records(name, content, delimiter))
    finished = cells.empty or content[-100:].rstrip(b" \t\x1a").endswith((b"\n", b"\r"))
    unfinished_row = None if finished else widths.index[-1]
    return Table(
        name,
        cells,
        [*map(Note, notes)],
        delimiter=delimiter,
        widths=widths,
        unfinished_row=unfinished_row,
    )


def _merit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many lines the delimiter frees a date from, and how many it splits cleanly."""
    dated = split = 0
    for line in lines:
        with suppress(csv.Error):
            record = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            cells = [cell.strip() for cell in record]
            dated += any(DATE.fullmatch(cell) and not _TWO_CELLS.match(cell) for cell in cells)
            stray = _DECIMAL_COMMA.fullmatch(line) or any(map(_STRAY_DELIMITER.search, cells))
            split += len(cells) > 1 and not stray
    return dated, split


def _lines(name: str, content: bytes) -> Iterator[str]:
    text = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline=None)
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(f"{name}: has a line too long for a table. Give each date a row.")
        yield line


def _records(name: str, content: bytes, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = chain(_lines(name, content), [_END])
    row = 1
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        for record in reader:
            if record == [_END]:
                return
            if reader.line_num > row and _swallows_rows(record, delimiter):
                break
            if len(record) > MAX_COLUMNS:
                raise InputError(
                    f"{name}, row {row}: has over {MAX_COLUMNS:,} cells. Give each date a row."
                )
            if record:
                yield row, record
            row = reader.line_num + 1
    except csv.Error:  # a cell grew past the module's limit
        pass
    raise InputError(
        f"{name}, row {row}: a cell does not end, so a quotation mark is left open "
        "or the file is cut off. Close the quotation, or save the file again."
    )


def _swallows_rows(record: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds the end of the file, or whole rows of the table."""
    inner = [line.split(delimiter) for cell in record for line in cell.split("\n")[1:]]
    return record[-1].endswith(_END) or any(
        len(cells) == len(record) and any(map(DATE.fullmatch, cells)) for cells in inner
    )
