"""Reading the tidy tables that a family is built from, from files or DataFrames."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.errors import InputError, nearest
from epitide.models.censoring import with_middles
from epitide.models.layouts import Layout
from epitide.reader import read_columns
from epitide.tables import Tables


def read_layout(layout: Layout, source: Any, **options: Any) -> pd.DataFrame:
    return read_columns(source, layout.columns, **layout.options, **options)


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
            table = read(name, found) if read else read_layout(layout, found)
        except InputError as error:
            raise InputError(f"{name}: {error}" if in_memory else str(error)) from None
        tables[name] = (with_middles(table) if "hidden" in layout.options else table).reset_index(
            drop=True
        )
        tables[name].attrs["source"] = name if in_memory else str(folder / source)
    return tables
