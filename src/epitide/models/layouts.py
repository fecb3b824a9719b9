"""The tidy tables that a family is built from, and reading them from files or DataFrames."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.errors import InputError, nearest
from epitide.models.censoring import with_middles
from epitide.reader import read_columns
from epitide.tables import Tables


@dataclass(frozen=True)
class Layout:
    columns: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)  # of `read_columns`
    required: bool = True
    step: int = 0  # for a series of counts, the days that each covers

    def read(self, source: Any, **options: Any) -> pd.DataFrame:
        return read_columns(source, self.columns, **self.options, **options)


COUNTS = {"blanks": ["count"], "hidden": "count"}  # which may be missing, or known by a range
BY_AGE = {
    "population": Layout({"group": "text", "population": "number"}),
    "contacts": Layout({"group": "text", "contact_group": "text", "contacts": "number"}),
}
BY_DAY = {"region": "text", "date": "date"}


def counts_by_age(step: int) -> Layout:
    columns = {"date": "date", "group": "text", "count": "count"}
    return Layout(columns, COUNTS, step=step)


def read_layouts(
    layouts: Mapping[str, Layout],
    sources: Mapping[str, Any],
    place: str,
    read: Callable[[str, Any], pd.DataFrame] | None = None,
    folder: Path = Path(),
) -> Tables:
    """`sources` are DataFrames, or paths relative to `folder`. `read` is given each by name."""
    tables = {}
    for name in sources.keys() - layouts.keys():
        raise InputError(f"{place}, data: this model reads no '{name}'. {nearest(name, layouts)}")
    for name, layout in layouts.items():
        if name not in sources:
            if layout.required:
                columns = ", ".join(layout.columns)
                raise InputError(f"{place}, data: '{name}' is missing. Add it, with {columns}.")
            continue
        source = sources[name]
        if not isinstance(source, pd.DataFrame | str | Path):
            raise InputError(f"{place}, data.{name}: {source!r} is not a file's name. Give one.")
        in_memory = isinstance(source, pd.DataFrame)
        try:
            found = source if in_memory else folder / source
            table = read(name, found) if read else layout.read(found)
        except InputError as error:
            raise InputError(f"{name}: {error}" if in_memory else str(error)) from None
        tables[name] = (with_middles(table) if "hidden" in layout.options else table).reset_index(
            drop=True
        )
        tables[name].attrs["source"] = name if in_memory else str(folder / source)
    return tables
