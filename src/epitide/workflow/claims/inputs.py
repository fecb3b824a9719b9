"""What one job of a study's analysis, or a batch, is given."""

import gc
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from epitide.checks.replicates import Once, afresh
from epitide.inference.store import fit_attributes, load_fit
from epitide.tables import Tables, read_table, read_tables

type TableOf = Callable[[xr.DataTree], pd.DataFrame]

_LARGE = 50e6  # bytes


@lru_cache(maxsize=4)  # fits are large, so few stay in memory
def _load(path: str) -> xr.DataTree:
    fit = load_fit(path)
    if fit.nbytes > _LARGE:
        gc.collect()  # a tree's nodes refer to each other, so earlier fits would linger
    return fit


@dataclass(frozen=True)
class Inputs:
    """A job's files, by name. It keeps note of those that were read, and has no others."""

    seed: int
    data_files: Sequence[str] = ()
    fit_files: Mapping[str, str] = field(default_factory=dict)
    batch_files: Sequence[str] = ()
    table_files: Sequence[str] = ()
    patterns: Sequence[str] = ()  # by which the fits and batches were chosen
    published: Mapping[str, float] = field(default_factory=dict)  # by claim, to print beside ours
    once: Once = afresh  # by which a batch keeps its finished steps
    _read: set[str] = field(default_factory=set)

    def data(self, data_set: str) -> Tables:
        paths = [path for path in self.data_files if Path(path).parent.name == data_set]
        if not paths:
            raise LookupError(f"the data set '{data_set}' is not declared as an input")
        self._read.update(paths)
        return read_tables(paths)

    def fit(self, name: str) -> Any:
        if name not in self.fit_files:
            raise LookupError(f"the fit '{name}' is not declared as an input")
        self._read.add(self.fit_files[name])
        return _load(self.fit_files[name])

    def names(self, pattern: str = "*") -> list[str]:
        """Of the job's fits: all, or those of one of the patterns that it declares."""
        return self._matching(self.fit_files, pattern)

    def each(self, names: Iterable[str], table_of: TableOf) -> pd.DataFrame:
        """One table from several fits. Every row names its fit, and says whether that converged."""
        return self.tables(names, {"": table_of})[""]

    def tables(self, names: Iterable[str], builders: Mapping[str, TableOf]) -> Tables:
        """Several such tables, for which each fit is loaded once."""
        parts: dict[str, list[pd.DataFrame]] = {key: [] for key in builders}
        for name in names:
            fit = self.fit(name)
            for key, table_of in builders.items():
                parts[key].append(table := table_of(fit).assign(status=fit.attrs["status"]))
                table.insert(0, "fit", name)
        empty = pd.DataFrame(columns=["fit", "status"])
        return {
            key: pd.concat(tables, ignore_index=True) if tables else empty
            for key, tables in parts.items()
        }

    def batches(self, pattern: str = "*") -> pd.DataFrame:
        files = {Path(path).stem: path for path in self.batch_files}
        paths = [files[name] for name in self._matching(files, pattern)]
        self._read.update(paths)
        return pd.concat(map(read_table, paths), ignore_index=True) if paths else pd.DataFrame()

    def table(self, name: str) -> pd.DataFrame:
        """Another of the study's tables, to the last digit, and without its label `data`."""
        files = {Path(path).stem: path for path in self.table_files}
        if name not in files:
            raise LookupError(f"the table '{name}' is not declared as an input")
        self._read.add(files[name])
        return read_table(files[name], exact=True).drop(columns="data", errors="ignore")

    def status(self, fit: str) -> str:
        """Of one of the job's fits, or of one that its tables name."""
        if fit in self.fit_files:
            return str(fit_attributes(self.fit_files[fit])["status"])
        rows = pd.concat(map(read_table, self.table_files))
        return str(rows.status[rows.fit == fit].iloc[0])

    def unread(self) -> list[str]:
        given = *self.data_files, *self.fit_files.values(), *self.batch_files, *self.table_files
        return [path for path in given if path not in self._read]

    def _matching(self, names: Iterable[str], pattern: str) -> list[str]:
        """Any other pattern might match more in the study's grid than the job was given."""
        if pattern not in ("*", *self.patterns):
            raise LookupError(f"the pattern '{pattern}' is not declared as an input")
        return [name for name in names if fnmatchcase(name, pattern)]
