"""Tables whose cells have types: DataFrames and Parquet files."""

import datetime
import numbers
import re
from decimal import Decimal

import pandas as pd
import pyarrow as pa

from epitide.errors import InputError
from epitide.reader.limits import check_size
from epitide.reader.tables.table import Table, trimmed, without_empty_rows

_BYTES_PER_VALUE = 8


def as_text(value: object) -> str:
    """A typed value, spelled so that it can be read in only one way."""
    match value:
        case str() | bool():
            return str(value)
        case datetime.date():
            return value.isoformat()[:10]
        case pd.Period():
            return as_text(value.start_time)
        case numbers.Real() | Decimal():
            # 1.234 gains a zero, lest its point be taken to group thousands.
            return re.sub(r"(\.\d{3})$", r"\g<1>0", str(value).removesuffix(".0"))
        case bytes():
            return value.decode(errors="replace")
    return str(value)


def read_frame(name: str, frame: pd.DataFrame) -> Table:
    """Rows are numbered from 1. An index that has a name or holds dates becomes a column."""
    levels = [frame.index.get_level_values(k) for k in range(frame.index.nlevels)]
    columns = [
        (level.name, level.to_series())
        for level in levels
        if level.name not in frame.columns and (level.name or level.dtype.kind not in "iu")
    ]
    columns += frame.items()
    cells = pd.DataFrame({k: _text(column) for k, (_, column) in enumerate(columns)})
    cells.index += 1
    names = ["" if label is None else as_text(label).strip() for label, _ in columns]
    return Table(name, without_empty_rows(cells), header=names)


def read_parquet(name: str, content: bytes) -> Table:
    from pyarrow import parquet

    try:
        metadata = parquet.read_metadata(pa.BufferReader(content))
        groups = map(metadata.row_group, range(metadata.num_row_groups))
        chunks = [group.column(k) for group in groups for k in range(group.num_columns)]
        check_size(name, sum(chunk.total_uncompressed_size for chunk in chunks))
        check_size(name, sum(chunk.num_values for chunk in chunks) * _BYTES_PER_VALUE)
        # Text stays a dictionary until it is measured: one long value may be repeated often.
        paths = [chunk.path_in_schema for chunk in chunks]
        table = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=paths).read()
        table = table.drop_columns([f.name for f in table.schema if pa.types.is_nested(f.type)])
        check_size(name, sum(_unpacked(chunk) for column in table for chunk in column.chunks))
        frame = table.to_pandas()
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise InputError(
            f"{name}: is a cut-off or damaged Parquet file. Save or download it again."
        ) from error
    return read_frame(name, frame)


def _unpacked(chunk: pa.Array) -> int:
    from pyarrow import compute

    if not pa.types.is_dictionary(chunk.type):
        return chunk.nbytes
    lengths = compute.binary_length(chunk.dictionary.cast(pa.large_string()))
    return compute.sum(lengths.take(chunk.indices)).as_py() or 0


def _text(column: pd.Series) -> pd.Series:
    if column.dtype == object:  # may hold anything, even what cannot be hashed
        column = column.map(as_text, na_action="ignore")
    elif column.dtype.kind == "M":
        column = column.dt.date
    codes, values = pd.factorize(column)
    spelled = trimmed(pd.Series([*map(as_text, values), ""], dtype="str"))
    return spelled.take(codes).reset_index(drop=True)  # a missing value has the code -1
