"""A user's `rt` or `backtest` in a run: its files, and the parameters of its jobs.

Only the settings file and the delays are read here. The counts are left to the jobs, and so the
config gives the number of blocks, which their size then follows.
"""

import json
import re
from pathlib import Path
from typing import Any

from epitide.analyses.backtest.origins import read_origins
from epitide.analyses.backtest.run import at_any_origin, files_named
from epitide.analyses.checkpoints import key_of
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.methods import METHODS
from epitide.analyses.rt.options import BACKTEST_KEYS, Options, read_lags
from epitide.analyses.rt.plan import made_with
from epitide.errors import InputError
from epitide.fingerprint import versions
from epitide.reader.snapshots import Snapshots, snapshots_of
from epitide.settings import validated
from epitide.workflow.settings import Analysis

_JOB = "epitide.workflow.jobs.analysis"
_UNSAFE = re.compile(r"""[{}$`'"\\\n]""")  # a wildcard to Snakemake, or code to a cluster's shell
_LATEST = "latest"  # the one origin of `rt`


class AnalysisRun:
    def __init__(self, entry: Analysis, folder: Path) -> None:
        self._entry, self._folder = entry, folder
        self._file = str(entry.rt or entry.backtest)
        self._command = "rt" if entry.rt else "backtest"
        given = settings_file.read(Path(self._file))
        self._counts, given = settings_file.for_command(self._command, given)
        if self._counts == "-":
            raise InputError(f"{self._file}, counts: jobs cannot read a pipe. Give a file.")
        self._scoring = {key: given.get(key) for key in BACKTEST_KEYS}
        self._options = validated(Options, given if entry.rt else at_any_origin(given), self._file)
        self._options.require_agreement()
        self._origins = [_LATEST]
        if entry.backtest:
            self._origins = [f"{day:%Y-%m-%d}" for day in read_origins(given.get("origins"))]
        lags = read_lags(self._options, [])
        spec = METHODS[self._options.method].specification(self._options, lags, self._file)
        self._code = made_with(_JOB, spec)
        self._snapshots = snapshots_of(self._counts, []) or Snapshots()
        self._fitted = files_named(self._counts, self._options, {})
        for path in self._fitted:
            if not path.is_file():
                raise InputError(f"{path}: there is no such file. Correct it in {self._file}.")
        # What is absent is a place to exclude, or is for the jobs to refuse.
        named = dict.fromkeys(files_named(self._counts, self._options, self._scoring))
        self._files = [path for path in named if path.is_file()]
        for path in self._files:
            if found := _UNSAFE.search(path.as_posix()):
                raise InputError(
                    f"{path}: a job's file cannot have {found[0]} in its path. Rename it."
                )

    def files(self, origin: str | None = None) -> list[Path]:
        """Those that the settings name, or those that the fits of one origin read."""
        if origin is None:
            return self._files
        last = origin if origin != _LATEST else str(self._options.reference_date or "9999")
        later = {path for day, path in self._snapshots.items() if f"{day:%Y-%m-%d}" > last}
        return [path for path in dict.fromkeys(self._fitted) if path not in later]

    def plans(self) -> list[Path]:
        return [self._folder / f"origins/{origin}/plan.zip" for origin in self._origins]

    def blocks(self) -> list[Path]:
        count = self._entry.blocks
        names = [f"block-{number + 1}-of-{count}.zip" for number in range(count)]
        return [plan.with_name(name) for plan in self.plans() for name in names]

    def job(self, step: str, **axes: Any) -> str:
        """What only the scoring uses is no parameter of a plan, and a block has its plan."""
        task = {"kind": "analysis", "step": step, "command": self._command, **axes}
        if step != "fit":
            options = dict(self._options) | {"cores": None, "counts": self._counts}
            settings = [options] if step == "plan" else [options, self._scoring]
            task |= {"file": self._file, "settings": key_of(settings)}
        libraries = versions("pandas", "scipy", "xarray")
        return json.dumps(task | {"code": self._code, "libraries": libraries})
