"""How time and memory grow with a problem's size, and what two whole fits cost."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks import cases, enlarged, log, memory, sweeps
from benchmarks.cases import Case
from benchmarks.implementation import Native
from benchmarks.timing import least_seconds, repeated
from epitide.inference.cached.density import CachedDensity
from epitide.inference.store import CONVERGED
from epitide.reader import ReadOptions, read_counts

_SIZES = ("base", "tenfold")
_WINDOW_DAYS, _WINDOW_RUNS = 42, 10
# The days and the groups of each file, which of the two grows, its unit, and the options.
_LAYOUTS: dict[str, tuple[tuple[int, int], int, str, dict[str, Any]]] = {
    "reader": ((500, 20), 0, "rows", {"group_column": "region"}),
    "reader_adding_up": ((200, 50), 1, "rows", {"sum": True}),
    "reader_dates_across": ((200, 50), 0, "columns", {}),
    "reader_dates_across_tall": ((200, 50), 1, "rows", {}),
    "reader_groups_across": ((200, 50), 1, "columns", {"wide": True}),
    "reader_groups_across_tall": ((200, 50), 0, "rows", {"wide": True}),
}


@dataclass(frozen=True)
class Row:
    subject: str
    variant: str
    size: int
    unit: str
    cpu_seconds: float
    peak_bytes: float = np.nan
    data: str = "simulated"
    seconds: float = np.nan  # by the clock


def measure(repeats: int) -> pd.DataFrame:
    geneva, greece, europe, swiss = map(cases.load, ("geneva", "greece", "europe", "switzerland"))
    longer = enlarged.longer_series(swiss)
    nuts = replace(swiss, plan=swiss.plan.updated(model={"method": "nuts"}))
    return pd.DataFrame(
        [
            memory.in_fresh_process(_whole_fit, "geneva"),
            *_gradients(geneva, enlarged.more_days(geneva.data), "date", "weeks", repeats),
            *_gradients(greece, enlarged.more_days(greece.data), "date", "days", repeats),
            *_gradients(europe, enlarged.more_regions(europe.data), "region", "regions", repeats),
            *_gradients(nuts, longer.data, "report_date", "days", repeats),
            *_sweeps(swiss, longer, repeats),
            _window(swiss),
            *(row for subject in _LAYOUTS for row in _reader(subject, repeats)),
        ]
    )


def _whole_fit(name: str) -> Row:
    case = cases.load(name)
    seconds, weeks = case.fit().attrs["cpu_seconds"], case.data.sizes["date"]
    return Row(f"{name}_fit", "base", weeks, "weeks", seconds, memory.peak_resident(), case.origin)


def _gradients(case: Case, larger: xr.Dataset, dim: str, unit: str, repeats: int) -> Iterator[Row]:
    """At the model's starting point."""
    log.info("Timing the gradient of %s at two sizes", case.name)
    spec, tasks = case.plan.model, {}
    sets = dict(zip(_SIZES, (case.data, larger), strict=True))
    for variant, data in sets.items():
        density = CachedDensity(spec.preset.build(data))
        if not np.isfinite(density(density.start)[0]):
            raise ArithmeticError(f"{case.name}, {variant}: the start's density is not finite.")
        tasks[variant] = Native.of(density).task(density.start[None], gradient=True)
    for variant, seconds in least_seconds(tasks, repeats).items():
        size, peak = sets[variant].sizes[dim], memory.peak_allocated(partial(tasks[variant], 1))
        yield Row(f"{case.name}_gradient", variant, size, unit, seconds, peak, case.origin)


def _sweeps(case: Case, longer: Case, repeats: int) -> Iterator[Row]:
    log.info("Timing the exact sampler")
    chain, long_chain = sweeps.Chain(case), sweeps.Chain(longer)
    tasks = {"base": chain.task(), "tenfold": long_chain.task(), "numpy": chain.numpy_task()}
    for variant, seconds in least_seconds(tasks, repeats).items():
        days = (longer if variant == "tenfold" else case).data.sizes["report_date"]
        yield Row("exact_sweep", variant, days, "days", seconds, data=case.origin)


def _window(case: Case) -> Row:
    """A short window by the exact sampler: the mean over seeds, with any retry counted."""
    view = {"end": case.plan.view.start + timedelta(_WINDOW_DAYS - 1), "smoothing": "periodic_stl"}
    window = replace(case, plan=case.plan.updated(view=view))
    fits = pd.DataFrame(
        window.fit(run, warmup=50, draws=200, retry=True).attrs for run in range(_WINDOW_RUNS)
    )
    log.info("%d of %d windows needed the retry", (fits.attempts > 1).sum(), len(fits))
    seconds = fits.cpu_seconds.where(fits.status == CONVERGED, np.inf).mean()
    return Row("exact_window", "base", _WINDOW_DAYS, "days", seconds, data=case.origin)


def _reader(subject: str, repeats: int) -> Iterator[Row]:
    log.info("Timing %s", subject)
    (days, groups), axis, unit, _ = _LAYOUTS[subject]
    larger = (days, enlarged.FACTOR * groups) if axis else (enlarged.FACTOR * days, groups)
    shapes = dict(zip(_SIZES, ((days, groups), larger), strict=True))
    with TemporaryDirectory() as folder:
        files = {variant: _write(Path(folder), subject, *shapes[variant]) for variant in _SIZES}
        tasks = {
            variant: repeated(partial(_read, subject, file)) for variant, file in files.items()
        }
        small = _write(Path(folder), subject, 30, 12)
        for variant, seconds in least_seconds(tasks, min(repeats, 3)).items():
            peak = memory.in_fresh_process(_reading_memory, subject, files[variant], small)
            size = shapes[variant][axis] if "across" in subject else math.prod(shapes[variant])
            yield Row(subject, variant, size, unit, seconds, peak)


def _write(folder: Path, subject: str, days: int, groups: int) -> Path:
    dates = pd.date_range("2005-01-01", periods=days).strftime("%Y-%m-%d").rename("date")
    regions = pd.Index([f"Region {number}" for number in range(groups)], name="region")
    table = pd.DataFrame(np.random.default_rng(days).poisson(200, (days, groups)), dates, regions)
    path = folder / f"{days}_{groups}.csv"
    if "across" in subject:
        (table.T if "dates" in subject else table).to_csv(path)
    else:
        table.stack().to_csv(path, header=["cases"])
    return path


def _read(subject: str, path: Path) -> None:
    read_counts(path, ReadOptions(**_LAYOUTS[subject][-1]))


def _reading_memory(subject: str, path: Path, small: Path) -> int:
    _read(subject, small)  # so that imports do not count
    return memory.peak_allocated(partial(_read, subject, path)) + memory.peak_of_arrow()
