"""What `epitide rt` costs on the forecast hubs' own counts."""

import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil

import epitide
from benchmarks import cases, log
from benchmarks.scaling import Row
from epitide.datasets.settings import Source
from epitide.errors import InputError

_SNAPSHOTS = {
    "europe": Source(
        repository="european-modelling-hubs/covid19-forecast-hub-europe_archive",
        commit="bb06b4fca04b8548214721feaa0f9a66a3a12c54",
        path="data-truth/JHU/truth_JHU-Incident Cases.csv",
        sha256="64376cdffb4ac7fd202a11c56fc6c9b668fe8619360a32e56aa176e9d763f36e",
        credit="Johns Hopkins CSSE, through the European COVID-19 Forecast Hub",
        licence="CC-BY-4.0",
    ),
    "flusight": Source(
        repository="cdcepi/FluSight-forecast-hub",
        commit="92469693f9114523f877d69edd5b9d084e7218ad",
        path="auxiliary-data/target-data-archive/target-hospital-admissions_2025-05-17.csv",
        sha256="fd2406b64d87f7ca032cabf2a5b76feb6e96b06e0836e0c53403f9fe3707a599",
        credit="US Centers for Disease Control and Prevention, FluSight",
        licence="MIT",
    ),
}
_DAYS, _ENDS = 84, ("2021-04-17", "2021-10-02", "2022-02-19")
_FLAGS = "--group-column location --week-date end --generation-time 3,1.5 --delay 5,3 --pool"


def measure() -> pd.DataFrame:
    europe, flu = (_snapshot(name) for name in _SNAPSHOTS)
    places = sorted(set(flu.location) - {"US"})
    _pooled(flu, places[:4], "warm-up")  # compiles
    sizes = {"base": places[:50:10], "tenfold": places[:50], "all": places}
    rows = [_pooled(flu, chosen, variant) for variant, chosen in sizes.items()]
    return pd.DataFrame([_windows(europe), *rows])


def _snapshot(name: str) -> pd.DataFrame:
    if not (path := cases.fetched(f"{name}_snapshot", _SNAPSHOTS[name])):
        raise InputError("This benchmark needs the real counts. Set EPITIDE_MIRROR.")
    return pd.read_csv(path, dtype={"location": str})[["location", "date", "value"]]


def _windows(europe: pd.DataFrame) -> Row:
    """The median over each country and end. A fit that does not converge never ends."""
    seconds = []
    for _, series in europe.groupby("location"):
        for end in _ENDS:
            counts, began = series[series.date <= end].tail(_DAYS), time.process_time()
            results = epitide.estimate_rt(
                counts, (5, 2), (6, 3), count_column="value", negative="missing", cores=1
            )
            fit = results.fits["all"].attrs
            spent = time.process_time() - began - fit["compile_seconds"]
            seconds.append(spent if fit["status"] == "converged" else np.inf)
    log.info("%d of %d European fits converged", np.isfinite(seconds).sum(), len(seconds))
    return Row("rt_fit", "base", _DAYS, "days", float(np.median(seconds)), data="real")


def _pooled(flu: pd.DataFrame, places: list[str], variant: str) -> Row:
    """The whole command on two cores, by the clock, and the most memory of all its processes."""
    log.info("Timing %d pooled regions", len(places))
    with TemporaryDirectory() as folder:
        flu[flu.location.isin(places)].to_csv(Path(folder, "counts.csv"), index=False)
        command = [Path(sys.executable).with_name("epitide"), "rt", "counts.csv", *_FLAGS.split()]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        began, peak = time.monotonic(), 0
        with psutil.Popen([*command, "--cores", "2"], cwd=folder, **quiet) as process:
            while process.poll() is None:
                peak = max(peak, _resident(process))
                time.sleep(0.25)
        seconds = time.monotonic() - began
    if process.returncode:
        raise InputError(f"epitide rt failed on {len(places)} regions. Run it alone to see why.")
    return Row("rt_pooled", variant, len(places), "regions", np.nan, peak, "real", seconds)


def _resident(process: psutil.Process) -> int:
    try:
        return sum(each.memory_info().rss for each in [process, *process.children(recursive=True)])
    except psutil.NoSuchProcess:
        return 0
