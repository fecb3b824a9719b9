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
from epitide.inference.store import CONVERGED, TIMED_OUT
from epitide.models.families import specification
from epitide.models.seir import tables as seir_tables
from epitide.studies.transmission_benchmark import speed
from epitide.studies.transmission_benchmark.settings import DATA_SET, LONGER
from epitide.studies.transmission_benchmark.solver_accuracy import solver_accuracy
from epitide.tables import Tables

_COLUMNS = [
    *("process", "solver", "tolerance", "warmup", "knots", "basis", "boundary", "ess_per_second"),
    *("gradients", "gradient_seconds", "rmse", "width", "coverage", "divergences", "rhat_max"),
    *("status", "median_ess_per_second", "ess_error", "rmse_error", "usual", "fit", "faults"),
    *("ess_per_gradient", "cost_error", "seeds", "seeds_not_converged"),
    *("converged_yield", "converged_error"),
]


def analyse(inputs: Inputs) -> Findings:
    simulation, predicting = inputs.data[DATA_SET], inputs.names("forecast-*")
    names = [name for name in inputs.names() if name not in predicting]
    cells = pd.DataFrame([_cell(inputs, name, simulation) for name in names])
    cells = cells.merge(speed.speeds(inputs, list(cells.dropna(subset="rmse").fit)), how="left")
    cells["median_ess_per_second"] = cells.ess_per_second * cells.median_over_lowest
    every = cells.reindex(columns=_COLUMNS)
    is_longer = every.fit.str.startswith(LONGER)
    cells, longer = every[~is_longer], every[is_longer]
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
        "convergence": _convergence(cells),
        "longer_chains": longer,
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
    claims = _cell_claims(sampled, longer.dropna(subset="rmse"))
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

    rho = fit.posterior.rho
    truth, ess = seir_tables.true_rho(simulation, rho).to_numpy(), ess_bulk(rho.to_numpy())

    def error(draws: Array) -> float:
        return float(np.sqrt(np.mean((np.median(draws, axis=0) - truth) ** 2)))

    rmse = Estimate.of_statistic(error, [rho.to_numpy()], [name])
    return row | {
        "median_over_lowest": np.median(ess) / ess.min(),
        "rmse": rmse.value,
        "rmse_error": rmse.error,
        "width": scores.width(pooled(rho)),
        "coverage": scores.coverage(pooled(rho), truth),
    }


def _convergence(cells: pd.DataFrame) -> pd.DataFrame:
    """The share of cells that meet the criteria, by process and solver."""
    met = (cells.status == CONVERGED).groupby([cells.process, cells.solver], sort=False)
    return met.agg(cells="size", converged="sum", share="mean").reset_index()


def _cell_claims(cells: pd.DataFrame, longer: pd.DataFrame) -> dict[str, Estimate]:
    both = pd.concat([cells, longer])
    return _accuracy_claims(both[both.usual]) | _speed_claims(cells) | _warmup_claims(both)


def _accuracy_claims(usual: pd.DataFrame) -> dict[str, Estimate]:
    """By each process's first fit that converged: the paper's chains and trapezoidal rule lead."""
    order = usual.assign(
        unsound=usual.status != CONVERGED,
        longer=usual.fit.str.startswith(LONGER),
        other=usual.solver != "trapezoidal",
    ).sort_values(["unsound", "longer", "other", "warmup"], kind="stable")
    first, claims = order.drop_duplicates("process").set_index("process", drop=False), {}
    for process, cell in first.iterrows():
        caution = (
            f"In {cell.fit}, the 95% intervals hold the truth in {cell.coverage:.0%} of weeks."
        )
        claims[f"{process}_recovers_rho"] = Estimate(
            cell.rmse, error=cell.rmse_error, fits=[cell.fit], caution=caution
        )
    if "spline" in first.index and len(rivals := first.drop("spline")):
        best, spline = rivals.loc[rivals.rmse.idxmin()], first.loc["spline"]
        ratio = best.rmse / spline.rmse
        error = ratio * np.hypot(best.rmse_error / best.rmse, spline.rmse_error / spline.rmse)
        caution = (
            f"The best rival is {best.process}. The paper concludes in favour of splines, but "
            "itself reports the Gaussian process's error as lower."
        )
        claims["spline_most_accurate"] = Estimate(
            ratio, error=error, fits=[best.fit, spline.fit], caution=caution
        )
    return claims


def _speed_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    short = cells[cells.warmup == cells.warmup.min()]
    usual, claims = short[short.usual], {}
    heun = usual[usual.solver == "trapezoidal"].set_index("process", drop=False)
    if len(third := short.query("knots == 3 and solver == 'trapezoidal'")):
        for rival in {"brownian", "gp"} & set(heun.index):
            claims[f"spline_faster_than_{rival}"] = speed.ratio(third, heun.loc[[rival]])
    sound = usual.dropna(subset="converged_yield")
    ranked = (
        (sound if sound.solver.nunique() > 1 else usual)
        .sort_values("ess_per_second")
        .groupby("process")
    )
    spreads = [speed.ratio(part[-1:], part[:1]) for _, part in ranked if part.solver.nunique() > 1]
    if spreads:
        claims["solver_matters"] = max(spreads, key=lambda ratio: ratio.value)
    cash_karp = usual.query("process == 'spline' and solver == 'ckrk'")
    if len(cash_karp) and "spline" in heun.index:
        claims["ckrk_faster_for_splines"] = speed.ratio(cash_karp, heun.loc[["spline"]])
    return claims


def _warmup_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    """Among the pairs of cells that both converged, if there are any."""

    def pairs_in(part: pd.DataFrame) -> pd.DataFrame:
        name = part.fit.str.replace(r"-w\d+$", "", regex=True)
        return part[name.isin(name[part.warmup == 300]) & name.isin(name[part.warmup == 500])]

    def ratio_of(pairs: pd.DataFrame) -> float:
        median = pairs.groupby("warmup").rmse.median()
        return median[300] / median[500]

    every, sound = pairs_in(cells), pairs_in(cells[cells.status == CONVERGED])
    if every.empty:
        return {}
    paired = sound if len(sound) else every
    error = ratio_of(paired) * np.sqrt(2) * (paired.rmse_error / paired.rmse).median()
    caution = (
        f"Both cells converged in {len(sound) // 2} of {len(every) // 2} pairs. Over all pairs it "
        f"is {ratio_of(every):.3g}."
    )
    estimate = Estimate(ratio_of(paired), error=error, fits=list(paired.fit), caution=caution)
    return {"short_warmup_suffices": estimate}
