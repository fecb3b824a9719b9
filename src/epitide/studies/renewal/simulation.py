"""Simulated data sets, each estimated by every method (Künsch and Sigrist, section 5.2)."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks.summaries import curves
from epitide.estimators.huisman import deconvolved, summarised
from epitide.estimators.smoothing import SMOOTHERS
from epitide.fingerprint import seed_for
from epitide.inference.settings import Sampler
from epitide.inference.store import CONVERGED
from epitide.models.families import specification
from epitide.models.fitting import fit
from epitide.models.renewal.data import assemble
from epitide.models.renewal.settings import Renewal
from epitide.models.view import View
from epitide.studies.renewal import readings
from epitide.studies.renewal.windows import windows
from epitide.workflow.claims.inputs import Inputs

type Estimates = Iterator[tuple[str, pd.DataFrame]]  # by method

_LAGS = (1, 7, 21)
_QUANTITIES = ("r", "infections")
_COLUMNS = [
    *("number", "method", "quantity", "day", "date"),
    *("median", "lower", "upper", "truth", "status"),
]


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    swiss, main = inputs.data("switzerland")["cases"], inputs.fit("truth")
    truths = cache(partial(_truth, task, swiss, main, inputs.seed))
    return pd.concat(
        inputs.once(f"data set {each}", partial(_data_set, task, truths, inputs.seed, each))
        for each in task["numbers"]
    )


def simulate(truth: xr.DataTree, rng: np.random.Generator) -> tuple[xr.Dataset, pd.DataFrame]:
    """Data under the median R of a fit to the Swiss counts, and their true R and infections."""
    r = truth.posterior["r"].median(("chain", "draw"))
    spec = specification(truth, Renewal)
    data, true = spec.preset.simulate(truth.constant_data.to_dataset(), rng, {"r": r.to_numpy()})
    return data, pd.concat(
        pd.DataFrame({"date": dates, "quantity": name, "truth": true[name]})
        for name, dates in zip(_QUANTITIES, (r.r_date, data.date), strict=True)
    )


def _truth(
    task: dict[str, Any], swiss: pd.DataFrame, main: xr.DataTree, seed: int, truth: readings.Truth
) -> xr.DataTree:
    """The study's fit to the first Swiss days, or the same after another smoothing."""
    if truth == readings.Truth():
        return main
    days, spec = main.constant_data.indexes["report_date"], Renewal(**task["model"])
    end = task["end"] if truth.hindsight else days[-1].date()
    view = View().updated(start=days[0].date(), end=end, smoothing=truth.smoother)
    counts = assemble({"cases": swiss}, spec, view)["count"].sel(report_date=days)
    data = main.constant_data.to_dataset().assign(count=counts)
    return fit(data, spec, Sampler(**task["sampler"]), seed_for(seed, "truth"), "truth")


def _data_set(
    task: dict[str, Any], truths: Callable[[readings.Truth], xr.DataTree], seed: int, number: int
) -> pd.DataFrame:
    seed, tables = seed_for(seed, "simulation", number), []
    for name in readings.SMOOTHINGS if number in task["every_reading"] else [readings.MAIN]:
        truth = truths(readings.SMOOTHINGS[name].truth)
        data, true = simulate(truth, np.random.default_rng(seed))
        spec = Renewal(**task["model"]).updated(seed_mean=float(data.seed_mean))
        sequential = name == readings.MAIN and number in task["sequential"]
        day_zero = data.indexes["report_date"][0] - pd.Timedelta(days=1)
        true = true.assign(day=(true.date - day_zero).dt.days, number=number)
        for method, table in (
            *_exact(task, data, spec, seed, name, sequential),
            *_rivals(task, data, seed, name, number in task["every_reading"]),
        ):
            status = table.status.where(table.status != CONVERGED, truth.attrs["status"])
            tables.append(table.assign(method=method, status=status).merge(true))
    return pd.concat(tables)[_COLUMNS]


def _exact(
    task: dict[str, Any],
    data: xr.Dataset,
    spec: Renewal,
    seed: int,
    smoothing: str,
    sequential: bool,
) -> Estimates:
    def summary(fitted: xr.DataTree) -> pd.DataFrame:
        table = curves(fitted.posterior.to_dataset(), _QUANTITIES)
        return table.assign(status=fitted.attrs["status"])

    cases = pd.DataFrame({"date": data.report_date, "count": data["count"]})
    sampler = Sampler(**task["sampler"])
    view = View().updated(smoothing=readings.SMOOTHINGS[smoothing].smoother)
    fitted = fit(assemble({"cases": cases}, spec, view), spec, sampler, seed, "simulation")
    yield readings.exact_method(smoothing), summary(fitted)

    ends = cases.date[task["window"] - 1 :: task["stride"]] if sequential else ()
    for table in map(summary, windows(cases, ends, task["window"], spec, sampler, seed)):
        for lag in _LAGS:
            yield f"lag_{lag}", table[table.date == table.date.max() - pd.Timedelta(days=lag)]


def _rivals(
    task: dict[str, Any], data: xr.Dataset, seed: int, smoothing: str, every: bool
) -> Estimates:
    counts, delay = data["count"].to_numpy(), data.delay[0].to_numpy()
    smoothed = SMOOTHERS[readings.SMOOTHINGS[smoothing].smoother](counts)

    @cache
    def bootstrap(before: bool, inside: str, zero_padding: bool) -> Array:
        series, rng = smoothed if before else counts, np.random.default_rng(seed)
        return deconvolved(series, delay, rng, inside, zero_padding, task["bootstrap"])

    for name, rival in readings.RIVALS.items():
        if rival.smoothing == smoothing and (every or name == readings.MAIN):
            table = summarised(
                bootstrap(rival.before, rival.inside, rival.zero_padding),
                data.generation_time.to_numpy(),
                delay,
                rival.percentiles,
                rival.full_history,
            )
            yield readings.rival_method(name), table.assign(status=CONVERGED)
