"""What a study's analysis, or a batch, is given."""

import gc
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatch
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from epitide.inference.store import load_fit
from epitide.tables import Tables, read_table

_LARGE = 50e6  # bytes


@lru_cache(maxsize=4)  # fits are large, so few stay in memory
def _load(path: str) -> xr.DataTree:
    fit = load_fit(path)
    if fit.nbytes > _LARGE:
        gc.collect()  # a tree's nodes refer to each other, so earlier fits would linger
    return fit


@dataclass(frozen=True)
class Inputs:
    settings: Any
    seed: int
    data_files: Iterable[str] = ()
    fit_files: Mapping[str, str] | None = None
    batch_files: Iterable[str] = ()
    published: dict[str, float] = field(default_factory=dict)  # by claim, to print beside ours

    @cached_property
    def data(self) -> dict[str, Tables]:
        data: dict[str, Tables] = {}
        for path in map(Path, self.data_files):
            data.setdefault(path.parent.name, {})[path.stem] = read_table(path)
        return data

    def fit(self, name: str) -> Any:
        return _load((self.fit_files or {})[name])

    def names(self, pattern: str = "*") -> list[str]:
        return [name for name in self.fit_files or () if fnmatch(name, pattern)]

    def each(
        self, names: Iterable[str], table_of: Callable[[xr.DataTree], pd.DataFrame]
    ) -> pd.DataFrame:
        """One table from several fits. Every row names its fit, and says whether that converged."""
        tables = []
        for name in names:
            table = table_of(self.fit(name)).assign(status=self.fit(name).attrs["status"])
            table.insert(0, "fit", name)
            tables.append(table)
        return (
            pd.concat(tables, ignore_index=True)
            if tables
            else pd.DataFrame(columns=["fit", "status"])
        )

    def batches(self, pattern: str) -> pd.DataFrame:
        paths = [path for path in self.batch_files if fnmatch(Path(path).stem, pattern)]
        return pd.concat(map(read_table, paths), ignore_index=True) if paths else pd.DataFrame()
