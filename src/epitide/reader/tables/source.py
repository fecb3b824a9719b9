"""From a path, standard input or a DataFrame to cells, whatever the file is called."""

import gzip
import io
import os
import sys
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

import pandas as pd

from epitide.errors import InputError
from epitide.reader.limits import check_size
from epitide.reader.options import Selection
from epitide.reader.tables.delimited import read_delimited
from epitide.reader.tables.frames import read_frame, read_parquet
from epitide.reader.tables.table import Table
from epitide.reader.tables.workbook import check_xlsx, read_workbook

type Source = Path | str | pd.DataFrame | pd.Series

_GZIP, _ZIP, _XLS, _PARQUET = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_CHUNK = 2**20
# zipfile raises RuntimeError for a password or an unknown method, and ValueError for bad offsets.
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


def cell_reader(source: Source) -> Callable[[Selection], Table]:
    """For trying several options: the source is read once, as standard input must be."""
    if isinstance(source, pd.DataFrame | pd.Series):
        name, content = "DataFrame", b""
    elif isinstance(source, str | os.PathLike):
        name = "standard input" if source == "-" else str(source)
        content = _unpack(name, _load(name, source))
    else:
        raise InputError(
            f"Cannot read a table from a value of type {type(source).__name__}. "
            "Give a file's path, or a DataFrame."
        )

    @lru_cache(1)
    def parsed(sheet: str | None, encoding: str | None) -> Table:
        if isinstance(source, pd.DataFrame | pd.Series):
            return read_frame(name, pd.DataFrame(source))
        if content.startswith(_PARQUET):
            return read_parquet(name, content)
        if content.startswith((_ZIP, _XLS)):
            return read_workbook(name, content, sheet)
        return read_delimited(name, content, encoding)

    def cells(options: Selection) -> Table:
        table = parsed(options.sheet, options.encoding)
        return replace(table, notes=list(table.notes))

    return cells


def _load(name: str, source: os.PathLike[str] | str) -> bytes:
    if source == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise InputError(f"{name}: nothing is piped in. Pipe a table in, or name a file.")
        return _read_within_limit(name, sys.stdin.buffer)
    if "://" in name:
        raise InputError(f"{name}: is an address. Download the file, and give its path.")
    try:
        path = Path(source).expanduser()
        check_size(name, path.stat().st_size)
        with path.open("rb") as stream:
            return _read_within_limit(name, stream)
    except (OSError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read ({cause}). Check the path.") from error


def _unpack(name: str, content: bytes) -> bytes:
    """Take off gzip, or a zip around one file. A workbook stays packed, but is measured."""
    try:
        if content.startswith(_GZIP):
            content = _read_within_limit(name, gzip.GzipFile(fileobj=io.BytesIO(content)))
        if not content.startswith(_ZIP):
            return content
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(name, sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            check_xlsx(name, archive)
            return content
        return _only_file(name, archive)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name}: is cut off or damaged ({error}). Save or download it again."
        ) from error


def _only_file(name: str, archive: zipfile.ZipFile) -> bytes:
    files = [path for path in archive.namelist() if not path.endswith("/")]
    files = [path for path in files if not path.startswith("__MACOSX/")]
    if len(files) == 1:
        content = _read_within_limit(name, archive.open(files[0]))
        if not content.startswith(_ZIP):
            return content
    raise InputError(
        f"{name}: is an archive, or a spreadsheet of a kind that is not read. "
        "Unpack it, or save the table as CSV or .xlsx."
    )


def _read_within_limit(name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Spool through the disk, so that an endless stream is refused in little memory."""
    with SpooledTemporaryFile(max_size=16 * _CHUNK) as spool:
        while chunk := stream.read(_CHUNK):
            check_size(name, spool.tell() + len(chunk))
            spool.write(chunk)
        spool.seek(0)
        return spool.read()
