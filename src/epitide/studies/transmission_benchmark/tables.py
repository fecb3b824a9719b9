"""Time processes, solvers and tuning on a simulated epidemic (Bouman et al. 2023, Figure 2B-F)."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import scores
from epitide.checks.summaries import pooled, summarise
from epitide.claims import forecasts
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs, TableOf
from epitide.inference.diagnostics import ess_bulk
from epitide.inference.store import CONVERGED, TIMED_OUT
from epitide.models.families import specification
from epitide.models.seir import tables as seir_tables
from epitide.studies.transmission_benchmark import speed
from epitide.studies.transmission_benchmark.settings import DATA_SET, LONGER, KnotSet, short_warmup
from epitide.studies.transmission_benchmark.solver_accuracy import solver_accuracy
from epitide.tables import Tables

_COLUMNS = [
    *("process", "solver", "tolerance", "warmup", "knots", "basis", "boundary", "ess_per_second"),
    *("gradients", "gradient_seconds", "rmse", "width", "coverage", "divergences", "rhat_max"),
    *("status", "median_ess_per_second", "ess_error", "rmse_error", "usual", "fit", "faults"),
    *("ess_per_gradient", "cost_error", "seeds", "seeds_not_converged"),
    *("converged_yield", "converged_error"),
]


def measured(
    inputs: Inputs, table: str, knot_sets: dict[int, KnotSet], usual_basis: tuple[int, float]
) -> Findings:
    """A row for each cell. They are timed in turns, so speeds compare best within one table."""
    simulation = inputs.data(DATA_SET)
    rows = [_cell(inputs, name, simulation, knot_sets, usual_basis) for name in inputs.names()]
    cells = pd.DataFrame(rows)
    if sampled := [row["fit"] for row in rows if "rmse" in row]:
        cells = cells.merge(speed.speeds(inputs, sampled), how="left")
        cells["median_ess_per_second"] = cells.ess_per_second * cells.median_over_lowest
    return Findings({table: cells.reindex(columns=_COLUMNS)})


def whole_grid(inputs: Inputs) -> Findings:
    cells = speed.with_stand_ins(inputs.table("grid_cells"), inputs.table("longer_chains"))
    claims = _process_claims(cells.dropna(subset="rmse"))
    return Findings({"cells": cells, "convergence": _convergence(cells)}, claims)


def usual_cells(inputs: Inputs) -> Findings:
    longer = inputs.table("longer_chains").dropna(subset="rmse").query("usual == True")
    cells = speed.with_stand_ins(inputs.table("solver_cells"), longer).dropna(subset="rmse")
    both = pd.concat([cells, longer]) if len(longer) else cells
    return Findings({}, _accuracy_claims(both) | _solver_claims(cells) | _warmup_claims(both))


def curves(inputs: Inputs) -> Findings:
    """Of one cell for each process."""
    simulation = inputs.data(DATA_SET)
    builders: dict[str, TableOf] = {
        "cases": seir_tables.cases,
        "rho": lambda fit: summarise(
            fit.posterior.rho, truth=seir_tables.true_rho(simulation, fit.posterior.rho)
        ),
        "ascertainment": lambda fit: seir_tables.true_ascertainment(
            seir_tables.ascertainment(fit), simulation
        ),
    }

    def with_process(builder: TableOf) -> TableOf:
        return lambda fit: builder(fit).assign(process=specification(fit).process)

    labelled = {name: with_process(builder) for name, builder in builders.items()}
    return Findings(inputs.tables(_sampled(inputs), labelled))


def reweighted(inputs: Inputs, tolerance: float) -> Findings:
    table = inputs.each(_sampled(inputs), lambda fit: solver_accuracy(fit, tolerance))
    return Findings({"solver_accuracy": table})


def forecast_scores(inputs: Inputs) -> Findings:
    cases, claims = inputs.data(DATA_SET)["cases"], {}

    def forecast(fit: xr.DataTree) -> pd.DataFrame:
        table = forecasts.scored(*forecasts.held_out(fit, "cases", cases))
        return table.assign(
            process=specification(fit).process, cutoff=table.date.min() - pd.Timedelta(weeks=1)
        )

    table = inputs.each(inputs.names(), forecast)
    pair = inputs.names("forecast-brownian-*"), inputs.names("forecast-spline-*")
    if all(pair):
        claims["brownian_forecasts_better"] = forecasts.crps_ratio(inputs, *pair, "cases", cases)
    return Findings({"forecasts": table, "forecast_scores": forecasts.mean_scores(table)}, claims)


def _sampled(inputs: Inputs) -> Iterator[str]:
    """The cells that neither failed nor ran out of time."""
    for name in inputs.names():
        if "posterior" in (fit := inputs.fit(name)) and fit.attrs["status"] != TIMED_OUT:
            yield name


def _cell(
    inputs: Inputs,
    name: str,
    simulation: Tables,
    knot_sets: dict[int, KnotSet],
    usual_basis: tuple[int, float],
) -> dict[str, Any]:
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
        sets, own = knot_sets, (spec.spline.first_knot, spec.spline.spacing)
        row["knots"] = next(
            key for key, each in sets.items() if (each.first_knot, each.spacing) == own
        )
        row["usual"] = row["knots"] == min(sets)
    if spec.process == "gp":
        row |= {"basis": spec.gp.basis, "boundary": spec.gp.boundary}
        row["usual"] = (spec.gp.basis, spec.gp.boundary) == usual_basis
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


def _process_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    heun = cells[(cells.warmup == short_warmup(cells.warmup)) & (cells.solver == "trapezoidal")]
    third, usual = heun[heun.knots == 3], heun[heun.usual].set_index("process", drop=False)
    return {
        f"spline_faster_than_{rival}": speed.ratio(third, usual.loc[[rival]])
        for rival in ("brownian", "gp")
        if len(third) and rival in usual.index
    }


def _solver_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    usual, claims = cells[cells.warmup == short_warmup(cells.warmup)], {}
    heun = usual[usual.solver == "trapezoidal"].set_index("process", drop=False)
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
