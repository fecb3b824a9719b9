"""Tidy tables on disk: CSV at full precision, with ISO dates."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from epitide.errors import InputError
from epitide.files import write_text

type Tables = dict[str, pd.DataFrame]

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")


def to_csv(table: pd.DataFrame) -> str:
    """CSV in which no text would run as a spreadsheet formula: such a cell gains an apostrophe."""
    text = {name: table[name].map(_inert) for name in table if _holds_text(table[name])}
    safe = table.assign(**text).rename(columns=_inert)
    return safe.to_csv(index=False, lineterminator="\n")


def write_table(path: Path | str, table: pd.DataFrame) -> None:
    write_text(path, to_csv(table))


def write_tables(folder: Path | str, tables: Mapping[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        write_table(Path(folder) / f"{name}.csv", table)


def read_table(path: Path | str, *, exact: bool = False) -> pd.DataFrame:
    """Read a table that Epitide wrote. `date`, `*_date`, `cutoff` and `origin` hold dates.

    `exact` takes longer, and keeps each number's last digit.
    """
    try:
        table = pd.read_csv(
            path,
            keep_default_na=False,
            na_values="",
            dtype={"location": str},
            low_memory=False,
            float_precision="round_trip" if exact else None,
        )
        for name in table:
            if name in ("date", "cutoff", "origin") or name.endswith("_date"):
                table[name] = pd.to_datetime(table[name], format="ISO8601")
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path and its permissions."
        ) from error
    except ValueError as error:
        raise InputError(f"{path}: cannot be read ({error}). Delete it and run again.") from error
    return table


def read_tables(paths: Iterable[Path | str]) -> Tables:
    return {Path(path).stem: read_table(path) for path in paths}


def _holds_text(column: pd.Series) -> bool:
    return column.dtype.kind == "O"


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
