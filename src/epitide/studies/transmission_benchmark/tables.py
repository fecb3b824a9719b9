"""Time processes, solvers and tuning on a simulated epidemic (Bouman et al. 2023, Figure 2B-F)."""

import json
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import scores
from epitide.checks.summaries import pooled, summarise
from epitide.claims import forecasts
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs
from epitide.inference.diagnostics import ess_bulk
from epitide.inference.store import TIMED_OUT
from epitide.models.families import specification
from epitide.models.seir import tables as seir_tables
from epitide.studies.transmission_benchmark.settings import DATA_SET
from epitide.studies.transmission_benchmark.solver_accuracy import solver_accuracy
from epitide.tables import Tables

_COLUMNS = [
    *("process", "solver", "tolerance", "warmup", "knots", "basis", "boundary", "ess_per_second"),
    *("gradients", "gradient_seconds", "rmse", "width", "coverage", "divergences", "rhat_max"),
    *("status", "median_ess_per_second", "ess_error", "rmse_error", "usual", "fit", "faults"),
]


def analyse(inputs: Inputs) -> Findings:
    simulation, predicting = inputs.data[DATA_SET], inputs.names("forecast-*")
    names = [name for name in inputs.names() if name not in predicting]
    cells = pd.DataFrame([_cell(inputs, name, simulation) for name in names], columns=_COLUMNS)
    sampled = cells.dropna(subset="rmse")
    shown = list(
        sampled.query("usual and solver == 'trapezoidal'")
        .groupby("process", sort=False)
        .fit.first()
    )

    def by_process(builder: Any) -> pd.DataFrame:
        return inputs.each(
            shown, lambda fit: builder(fit).assign(process=specification(fit).process)
        )

    def forecast(fit: xr.DataTree) -> pd.DataFrame:
        table = forecasts.scored(*forecasts.held_out(fit, "cases", simulation["cases"]))
        return table.assign(
            process=specification(fit).process, cutoff=table.date.min() - pd.Timedelta(weeks=1)
        )

    tolerance = inputs.settings.reference_tolerance
    tables = {
        "cells": cells,
        "cases": by_process(seir_tables.cases),
        "rho": by_process(
            lambda fit: summarise(
                fit.posterior.rho, truth=seir_tables.true_rho(simulation, fit.posterior.rho)
            )
        ),
        "ascertainment": by_process(
            lambda fit: seir_tables.true_ascertainment(seir_tables.ascertainment(fit), simulation)
        ),
        "solver_accuracy": inputs.each(
            sampled.fit[sampled.usual], lambda fit: solver_accuracy(fit, tolerance)
        ),
        "forecasts": inputs.each(predicting, forecast),
    }
    tables["forecast_scores"] = forecasts.mean_scores(tables["forecasts"])
    claims = _cell_claims(sampled)
    pair = inputs.names("forecast-brownian-*"), inputs.names("forecast-spline-*")
    if all(pair):
        ratio = forecasts.crps_ratio(inputs, *pair, "cases", simulation["cases"])
        claims["brownian_forecasts_better"] = ratio
    return Findings(tables, claims)


def _cell(inputs: Inputs, name: str, simulation: Tables) -> dict[str, Any]:
    """A cell is `usual` if it has the first knot set and the default basis."""
    fit = inputs.fit(name)
    spec, attributes = specification(fit), fit.attrs
    row = {"fit": name, "process": spec.process, "solver": spec.solver.method, "usual": True}
    row |= {"warmup": json.loads(attributes["sampler"])["warmup"]}
    row |= {
        key: attributes.get(key)
        for key in ("gradients", "divergences", "rhat_max", "status", "faults")
    }
    if spec.solver.method != "trapezoidal":
        row["tolerance"] = spec.solver.tolerance
    if spec.process == "spline":
        sets, own = inputs.settings.knot_sets, (spec.spline.first_knot, spec.spline.spacing)
        row["knots"] = next(
            key for key, each in sets.items() if (each.first_knot, each.spacing) == own
        )
        row["usual"] = row["knots"] == min(sets)
    if spec.process == "gp":
        row |= {"basis": spec.gp.basis, "boundary": spec.gp.boundary}
        row["usual"] = (spec.gp.basis, spec.gp.boundary) == inputs.settings.usual_basis
    if "posterior" not in fit:
        return row | {"status": "failed"}
    if attributes["status"] == TIMED_OUT:
        return row

    rho, seconds = fit.posterior.rho, attributes["sampling_seconds"]
    truth, ess = seir_tables.true_rho(simulation, rho).to_numpy(), ess_bulk(rho.to_numpy())
    by_chain = [ess_bulk(chain[None])[ess.argmin()] for chain in rho.to_numpy()]

    def error(draws: Array) -> float:
        return float(np.sqrt(np.mean((np.median(draws, axis=0) - truth) ** 2)))

    rmse = Estimate.of_statistic(error, [rho.to_numpy()], [name])
    return row | {
        "ess_per_second": ess.min() / seconds,
        "median_ess_per_second": np.median(ess) / seconds,
        "ess_error": np.std(by_chain, ddof=1)
        / np.mean(by_chain)
        / np.sqrt(len(by_chain)),  # relative
        "gradient_seconds": seconds / attributes["gradients"],
        "rmse": rmse.value,
        "rmse_error": rmse.error,
        "width": scores.width(pooled(rho)),
        "coverage": scores.coverage(pooled(rho), truth),
    }


def _cell_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    short = cells[cells.warmup == cells.warmup.min()]
    usual, claims = short[short.usual], {}
    heun = usual[usual.solver == "trapezoidal"].set_index("process", drop=False)
    for process, cell in heun.iterrows():
        note = f"Its 95% intervals hold the truth in {cell.coverage:.0%} of weeks."
        claims[f"{process}_recovers_rho"] = Estimate(
            cell.rmse, error=cell.rmse_error, fits=[cell.fit], note=note
        )
    for _, third in short.query("knots == 3 and solver == 'trapezoidal'").iterrows():
        for rival in {"brownian", "gp"} & set(heun.index):
            claims[f"spline_faster_than_{rival}"] = _speed_ratio(third, heun.loc[rival])
    spreads = [
        _speed_ratio(part.loc[part.ess_per_second.idxmax()], part.loc[part.ess_per_second.idxmin()])
        for _, part in usual.groupby("process")
        if part.solver.nunique() > 1
    ]
    if spreads:
        claims["solver_matters"] = max(spreads, key=lambda ratio: ratio.value)
    cash_karp = usual.query("process == 'spline' and solver == 'ckrk'")
    if len(cash_karp) and "spline" in heun.index:
        best = cash_karp.loc[cash_karp.ess_per_second.idxmax()]
        claims["ckrk_faster_for_splines"] = _speed_ratio(best, heun.loc["spline"])

    name = cells.fit.str.replace(r"-w\d+$", "", regex=True)
    paired = cells[name.isin(name[cells.warmup == 300]) & name.isin(name[cells.warmup == 500])]
    if len(paired):
        median = paired.groupby("warmup").rmse.median()
        ratio = median[300] / median[500]
        error = ratio * np.sqrt(2) * (paired.rmse_error / paired.rmse).median()
        claims["short_warmup_suffices"] = Estimate(ratio, error=error, fits=list(paired.fit))
    return claims


def _speed_ratio(first: pd.Series, second: pd.Series) -> Estimate:
    ratio = first.ess_per_second / second.ess_per_second
    gradients = (
        first.ess_per_second
        * first.gradient_seconds
        / (second.ess_per_second * second.gradient_seconds)
    )
    note = (
        f"A gradient takes {1e6 * first.gradient_seconds:.0f} µs in {first.fit} and "
        f"{1e6 * second.gradient_seconds:.0f} µs in {second.fit}, and the first gets "
        f"{gradients:.2g} times "
        "the ESS from each. These are Epitide's costs; the paper's are those of Stan's "
        "sensitivities."
    )
    error = ratio * np.hypot(first.ess_error, second.ess_error)
    return Estimate(ratio, error=error, fits=[first.fit, second.fit], note=note)
