"""What a user waits for, in a fresh clone of this commit and in one of the first release.

The clones and their results stay in `results/benchmarks/`. Delete one's folder to measure it again.
"""

import os
import shutil
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import RESULTS, ROOT, log
from epitide.errors import InputError
from epitide.tables import read_table, write_table

_COMMITS = {"release": "56cdb6c75e12cc566b79584d87682bd6ae854310", "now": "HEAD"}
_SARS = "src/epitide/data/examples/sars2003"
_RT = f".venv/bin/epitide rt {_SARS}.csv --generation-time {_SARS}_serial_interval.csv --out sars"
_RUN = ["--cores", "2", "--config", "data=real"]


def measure() -> pd.DataFrame:
    return pd.concat([_of(variant, commit) for variant, commit in _COMMITS.items()])


def _of(variant: str, commit: str) -> pd.DataFrame:
    """`./run all` follows `./run`, and is charged for both. Installing is not timed."""
    commit = subprocess.check_output(["git", "rev-parse", commit], cwd=ROOT, text=True).strip()
    clone = RESULTS / commit[:7]
    if not (table := clone / "costs.csv").exists():
        shutil.rmtree(clone, ignore_errors=True)
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, clone], check=True)
        subprocess.run(["git", "checkout", "--quiet", commit], cwd=clone, check=True)
        _cost(clone, ["./run", "--help"], "cache")
        rt, core = _cost(clone, _RT.split(), "cache-rt"), _cost(clone, ["./run", *_RUN], "cache")
        every = core + _cost(clone, ["./run", "all", *_RUN], "cache")
        costs = pd.DataFrame([rt, core, every], columns=["seconds", "cpu_seconds"])
        stored = sum(path.stat().st_size for path in (clone / "results/quick").rglob("*"))
        labels = {"subject": ["first_rt", "core", "all"], "variant": variant, "data": "real"}
        write_table(table, costs.assign(**labels, bytes=[np.nan, np.nan, stored]))
    return read_table(table)


def _cost(clone: Path, command: Sequence[str], cache: str) -> np.ndarray:
    """Seconds by the clock, and CPU seconds of all its processes."""
    log.info("In %s: %s", clone, " ".join(command))
    environment = os.environ | {"EPITIDE_CACHE": str(clone / cache)}
    environment["PYTENSOR_FLAGS"] = f"base_compiledir={clone / cache}"
    began = np.array([time.monotonic(), sum(os.times()[2:4])])
    with (clone / "commands.log").open("a") as output:
        ended = subprocess.run(
            command, cwd=clone, env=environment, stdout=output, stderr=output, check=False
        )
    if ended.returncode:
        raise InputError(f"{' '.join(command)} failed. {clone / 'commands.log'} says why.")
    return np.array([time.monotonic(), sum(os.times()[2:4])]) - began
