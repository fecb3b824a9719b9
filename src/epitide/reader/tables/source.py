"""From a path, standard input or a DataFrame to cells, whatever the file is called."""

import gzip
import io
import os
import sys
import zipfile
import zlib
from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

import chardet
import pandas as pd

from epitide.errors import InputError
from epitide.reader.limits import check_size
from epitide.reader.options import Selection
from epitide.reader.tables.delimited import read_delimited
from epitide.reader.tables.frames import read_frame, read_parquet
from epitide.reader.tables.table import Table
from epitide.reader.tables.workbook import check_xlsx, read_workbook

type Source = Path | str | pd.DataFrame | pd.Series

# Left to choose among all code pages, chardet takes a short Western file for Chinese or Thai.
_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
_ENCODINGS = (*_UNICODE, "cp1252")
_GZIP, _ZIP, _PARQUET = "application/gzip", "application/zip", "application/vnd.apache.parquet"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_UNKNOWN = "application/octet-stream"  # as are UTF-16, and .xls, which calamine knows
_DEEPEST = 2  # archives within each other, of which a workbook is one
_CHUNK = 2**20
# zipfile raises RuntimeError for a password or an unknown method, and ValueError for bad offsets.
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)


def cell_reader(source: Source) -> Callable[[Selection], Table]:
    """For trying several options: the source is read once, as standard input must be."""
    if isinstance(source, pd.DataFrame | pd.Series):
        table = read_frame("DataFrame", pd.DataFrame(source))
        return lambda _: table.copy()
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Cannot read a table from a value of type {type(source).__name__}. "
            "Give a file's path, or a DataFrame."
        )
    name = "standard input" if source == "-" else str(source)
    parsed = lru_cache(1)(partial(_parse, name, _load(name, source)))
    return lambda options: parsed(options.sheet, options.encoding).copy()


def _parse(
    name: str, content: bytes, sheet: str | None, encoding: str | None, depth: int = 0
) -> Table:
    """`depth` counts the archives that the content was in."""
    # The kind is asked for alone, since a third of small gzip files also pass for UTF-16.
    found = chardet.detect(content, include_encodings=["utf-8"], no_match_encoding="utf-8")
    kind = found["mime_type"] or _UNKNOWN
    if kind == _PARQUET:
        return read_parquet(name, content)
    if kind in (_GZIP, _ZIP, _XLSX) and depth < _DEEPEST:
        if (inner := _unpacked(name, content, kind)) is None:
            return read_workbook(name, content, sheet)
        return _parse(name, inner, sheet, encoding, depth + 1)
    if kind != _UNKNOWN and not kind.startswith("text/"):
        raise InputError(
            f"{name}: is a binary file or an archive of a kind that is not read ({kind}). "
            "Unpack it, or save the table as CSV, .xlsx or Parquet."
        )
    found = chardet.detect(content, max_bytes=len(content) + 1, include_encodings=_ENCODINGS)
    if found["encoding"]:
        return read_delimited(name, content, found["encoding"], encoding)
    return read_workbook(name, content, sheet)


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


def _unpacked(name: str, content: bytes, kind: str) -> bytes | None:
    """The one file in an archive. A workbook gives None: it stays packed, but is measured."""
    try:
        if kind == _GZIP:
            return _read_within_limit(name, gzip.GzipFile(fileobj=io.BytesIO(content)))
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(name, sum(member.file_size for member in archive.infolist()))
        paths = [path for path in archive.namelist() if not path.startswith("__MACOSX/")]
        if len(files := [path for path in paths if not path.endswith("/")]) == 1:
            return _read_within_limit(name, archive.open(files[0]))
        check_xlsx(name, archive)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{name}: is cut off or damaged ({error}). Save or download it again."
        ) from error
    return None


def _read_within_limit(name: str, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    """Spool through the disk, so that an endless stream is refused in little memory."""
    with SpooledTemporaryFile(max_size=16 * _CHUNK) as spool:
        while chunk := stream.read(_CHUNK):
            check_size(name, spool.tell() + len(chunk))
            spool.write(chunk)
        spool.seek(0)
        return spool.read()
