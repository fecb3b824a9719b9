"""Simulated data sets, each estimated by every method (Künsch and Sigrist, section 5.2)."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import curves
from epitide.claims.inputs import Inputs
from epitide.estimators.huisman import huisman
from epitide.fingerprint import seed_for
from epitide.inference.settings import Sampler
from epitide.models.fitting import fit
from epitide.models.renewal.data import assemble
from epitide.models.renewal.settings import Renewal
from epitide.models.renewal.simulate import observe
from epitide.models.view import View
from epitide.studies.renewal.windows import windows

_LAGS = (1, 7, 21)
_QUANTITIES = ("r", "infections")


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    """The truth is the posterior median of R in the study's fit to the first 63 Swiss days."""
    design = inputs.fit("truth").constant_data.to_dataset()
    r = inputs.fit("truth").posterior["r"].median(("chain", "draw"))
    spec = Renewal(**task["model"]).updated(seed_mean=float(design.seed_mean))
    day_zero = design.indexes["report_date"][0] - pd.Timedelta(days=1)

    def estimated(number: int) -> list[pd.DataFrame]:
        seed, tables = seed_for(inputs.seed, "simulation", number), []
        data, truth = observe(design, spec, {"r": r.to_numpy()}, np.random.default_rng(seed))
        true = pd.concat(
            pd.DataFrame({"date": dates, "quantity": name, "truth": truth[name]})
            for name, dates in zip(_QUANTITIES, (r.r_date, data.date), strict=True)
        )
        for method, table in _estimates(task, data, spec, seed, number in task["sequential"]):
            table = (
                table.assign(date=day_zero + pd.to_timedelta(table.day, "D"))
                if "day" in table
                else table
            )
            table = table.assign(day=(table.date - day_zero).dt.days, method=method, number=number)
            tables.append(table.merge(true))
        return tables

    found = [inputs.once(f"data set {each}", partial(estimated, each)) for each in task["numbers"]]
    columns = [
        "number",
        "method",
        "quantity",
        "day",
        "date",
        "median",
        "lower",
        "upper",
        "truth",
        "status",
    ]
    return pd.concat(table for tables in found for table in tables)[columns]


def _estimates(
    task: dict[str, Any], data: xr.Dataset, spec: Renewal, seed: int, sequential: bool
) -> Iterator[tuple[str, pd.DataFrame]]:
    cases, sampler = (
        pd.DataFrame({"date": data.report_date, "count": data["count"]}),
        Sampler(**task["sampler"]),
    )
    # The paper smooths these counts, which have no weekday pattern. The second fit shows the cost.
    views = {"exact": View(smoothing="stl"), "exact_unsmoothed": View(smoothing="none")}
    for method, view in views.items():
        fitted = fit(assemble({"cases": cases}, spec, view), spec, sampler, seed, "simulation")
        table = curves(fitted.posterior.to_dataset(), _QUANTITIES)
        yield method, table.assign(status=fitted.attrs["status"])

    delays = data.generation_time.to_numpy(), data.delay[0].to_numpy()
    for method, padding in (("huisman", True), ("huisman_unpadded", False)):
        rng = np.random.default_rng(seed)
        table = huisman(
            cases["count"].to_numpy(),
            *delays,
            rng,
            zero_padding=padding,
            replicates=task["bootstrap"],
        )
        yield method, table.assign(status="converged")

    ends = cases.date[task["window"] - 1 :: task["stride"]] if sequential else ()
    for window in windows(cases, ends, task["window"], spec, sampler, seed):
        table = curves(window.posterior.to_dataset(), _QUANTITIES).assign(
            status=window.attrs["status"]
        )
        for lag in _LAGS:
            yield f"lag_{lag}", table[table.date == table.date.max() - pd.Timedelta(days=lag)]
