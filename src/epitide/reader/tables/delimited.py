"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice

import clevercsv

from epitide.errors import InputError
from epitide.reader.limits import MAX_COLUMNS, SAMPLE_ROWS
from epitide.reader.notes import Note
from epitide.reader.tables.dates import DATE
from epitide.reader.tables.table import Table, grid
from epitide.wording import quoted

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([\t -~])"?[,; ]*(?=[\r\n])', re.IGNORECASE)  # as Excel reads it
_MARKUP = re.compile(r'\s*(<[!?]|<html|<table|\{\s*"|\[\s*[\[{])', re.IGNORECASE)
_MARKED = ("UTF-8-SIG", "UTF-16", "UTF-32")  # as chardet names a byte-order mark
_ACCENTED_WORD = re.compile(r"[A-Za-z]{0,12}[^\x00-\x7f][^\x00-@|]{0,24}")
_SAMPLE = 2**16  # characters
_LONGEST_LINE = 2**20
_END = "\x00"  # a line that no text holds: if it lands inside a cell, a quote was left open


def read_delimited(name: str, content: bytes, detected: str, given: str | None) -> Table:
    """The `given` encoding overrules the `detected` one, unless a byte-order mark shows that."""
    text = _decoded(name, content, detected if detected in _MARKED else given or detected)
    notes = []
    if detected == "Windows-1252" and not given and (word := _ACCENTED_WORD.search(text)):
        said = f"The text is not UTF-8. Read it as cp1252, which gives {quoted(word[0])}."
        notes.append(Note(f"{said} --encoding changes that."))
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _delimiter(name, text)
    cells, widths = grid(name, _records(name, text, delimiter))
    finished = cells.empty or text[-100:].rstrip(" \t\x1a").endswith(("\n", "\r"))
    unfinished_row = None if finished else widths.index[-1]
    return Table(
        name, cells, notes, delimiter=delimiter, widths=widths, unfinished_row=unfinished_row
    )


def _decoded(name: str, content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise InputError(
            f"{name}: {encoding!r} is not an encoding. Give --encoding a name such as cp1250."
        ) from error
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)]
        raise InputError(
            f"{name}, row {before.count(b'\n') + 1}: is cut off, or is not {encoding} text. "
            "Name its encoding with --encoding, or save it as UTF-8."
        ) from error
    if _END in text or _MARKUP.match(text):
        kind = "a binary file" if _END in text else "a web page, JSON or a document"
        raise InputError(f"{name}: is {kind}. Save the table as CSV.")
    return text


def _delimiter(name: str, text: str) -> str:
    sample = "".join(islice(_lines(name, text[:_SAMPLE]), SAMPLE_ROWS))
    if (dialect := clevercsv.Detector().detect(sample, _DELIMITERS)) is None:
        raise InputError(
            f"{name}: its cells could be separated in more than one way. "
            "Name the separator in a new first line, such as sep=;"
        )
    return dialect.delimiter or ","  # which a single column has none of


def _lines(name: str, text: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")  # StringIO takes 4 bytes a letter
    while line := stream.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError(f"{name}: has a line too long for a table. Give each date a row.")
        yield line


def _records(name: str, text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = chain(_lines(name, text), [_END])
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
