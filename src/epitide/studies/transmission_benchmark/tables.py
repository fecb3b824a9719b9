"""Time processes, solvers and tuning on a simulated epidemic (Bouman et al. 2023, Figure 2B-F)."""

import pandas as pd

from epitide.inference.settings import Criteria
from epitide.studies.transmission_benchmark import accuracy, speed, tuning
from epitide.studies.transmission_benchmark.convergence import convergence
from epitide.studies.transmission_benchmark.processes import against_splines, under
from epitide.studies.transmission_benchmark.settings import (
    AUTHORS,
    COMPARED,
    OURS,
    PUBLISHED,
    SELECTED,
    SWAPPED,
    KnotSet,
    short_warmup,
)
from epitide.studies.transmission_benchmark.solver_accuracy import solver_accuracy
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs

_COLUMNS = [
    *("process", "solver", "tolerance", "warmup", "knots", "basis", "boundary", "ess_per_second"),
    *("gradients", "gradient_seconds", "rmse", "width", "coverage", "divergences", "rhat_max"),
    *("status", "median_ess_per_second", "ess_error", "rmse_error", "usual", "fit", "faults"),
    *("ess_per_gradient", "cost_error", "seeds", "seeds_not_converged"),
    *("ess_bulk_min", "ess_tail_min", "chains", "draws"),
]
_AUTHORS_COLUMNS = [
    *("process", "solver", "start_week", "knots", "basis", "boundary", "rmse", "width"),
    *("coverage", "bias", "status", "rmse_error", "width_error", "usual", "fit", "faults"),
]


def measured(
    inputs: Inputs, table: str, knot_sets: dict[int, KnotSet], usual_basis: tuple[int, float]
) -> Findings:
    """A row for each cell. They are timed in turns, so speeds compare best within one table."""
    cells = _rows(inputs, OURS, knot_sets, usual_basis)
    if "rmse" in cells:
        sampled = list(cells.dropna(subset="rmse").fit)
        cells = cells.merge(speed.speeds(inputs, sampled), how="left")
        cells["median_ess_per_second"] = cells.ess_per_second * cells.median_over_lowest
    return Findings({table: cells.reindex(columns=_COLUMNS)})


def whole_grid(inputs: Inputs, criteria: Criteria, strict_criteria: Criteria) -> Findings:
    cells = inputs.table("grid_cells")
    heun = _short(cells).query("solver == 'trapezoidal'")
    return Findings(
        {"cells": cells, "convergence": convergence(cells, criteria, strict_criteria)},
        speed.process_claims(heun) | under(OURS, tuning.spread_claims(heun)),
    )


def usual_cells(inputs: Inputs) -> Findings:
    cells = inputs.table("solver_cells").dropna(subset="rmse")
    claims = under(OURS, tuning.solver_claims(_short(cells))) | tuning.warmup_claim(cells)
    return Findings({}, claims | speed.solver_claims(_short(cells)))


def authors(
    inputs: Inputs, knot_sets: dict[int, KnotSet], usual_basis: tuple[int, float]
) -> Findings:
    """The model of the authors' program, with its own starts and with them exchanged."""
    table = _rows(inputs, AUTHORS, knot_sets, usual_basis).reindex(columns=_AUTHORS_COLUMNS)
    cells = table.dropna(subset="rmse")
    own, swapped = (cells[cells.fit.str.startswith(f"{each}-")] for each in (AUTHORS, SWAPPED))
    chosen = own[own.solver == own.process.map(SELECTED)]
    splines = chosen[chosen.process == "spline"]
    bases = own.query("process == 'gp' and solver == 'trapezoidal'")  # as in Figure S3
    claims = under(AUTHORS, tuning.spread_claims(pd.concat([splines, bases])))
    claims |= under(AUTHORS, tuning.solver_claims(own.query("usual == True")))
    claims |= under(SWAPPED, tuning.solver_claims(swapped.query("usual == True")))
    claims |= tuning.start_week_claim(swapped.query("usual == True"))
    compared = chosen.query("usual == True or process == 'spline'")
    if set(PUBLISHED) <= set(compared.process) and len(splines) == len(knot_sets):
        claims |= under("all_knots", against_splines(compared))
    return Findings({"authors_cells": table}, claims)


def reweighted(inputs: Inputs, tolerance: float) -> Findings:
    sampled = (name for name in inputs.names() if accuracy.has_draws(inputs.fit(name)))
    table = inputs.each(sampled, lambda fit: solver_accuracy(fit, tolerance))
    return Findings({"solver_accuracy": table})


def _rows(
    inputs: Inputs, reading: str, knot_sets: dict[int, KnotSet], usual_basis: tuple[int, float]
) -> pd.DataFrame:
    return pd.DataFrame(
        accuracy.axes(inputs.fit(name), knot_sets, usual_basis)
        | accuracy.measures(inputs, name, COMPARED[reading])
        for name in inputs.names()
    )


def _short(cells: pd.DataFrame) -> pd.DataFrame:
    """Those that were sampled, at the warm-up that comparisons use."""
    sampled = cells.dropna(subset="rmse")
    return sampled[sampled.warmup == short_warmup(sampled.warmup)]
