"""A cell's speed, as ESS per gradient over the cost of a gradient, each with its own error.

The first depends on the seeds and not on the machine. The second is timed for all cells in turns,
in one process, so that whatever else the machine does slows them alike.
"""

import time
from collections.abc import Sequence
from itertools import product

import numpy as np
import pandas as pd

from epitide.checks.summaries import pooled
from epitide.inference.compilers import compiled
from epitide.inference.diagnostics import ess_bulk
from epitide.inference.store import CONVERGED
from epitide.models.families import specification
from epitide.models.seir import model as seir
from epitide.models.seir.settings import Seir
from epitide.studies.transmission_benchmark import words
from epitide.studies.transmission_benchmark.seeds import ess_per_gradient
from epitide.workflow.claims.findings import MOST_UNCONVERGED, Estimate
from epitide.workflow.claims.inputs import Inputs

_ROUNDS, _POINTS = 25, 40
_LEAST_TIMING_ERROR = 0.03  # for what differs between processes, which rounds in one cannot show


def speeds(inputs: Inputs, names: Sequence[str]) -> pd.DataFrame:
    """By fit. The errors are standard errors, relative to their values."""
    repeats = inputs.batches()
    rows = [
        _yield(inputs, name, repeats[repeats.fit == name] if len(repeats) else repeats)
        for name in names
    ]
    table = pd.DataFrame(rows).assign(**_costs(inputs, names))
    return table.assign(ess_per_second=table.ess_per_gradient / table.gradient_seconds)


def process_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    """From cells with one solver and warm-up."""
    third, usual = cells[cells.knots == 3], cells.query("usual == True")
    return {
        f"spline_faster_than_{name}": ratio(
            third, rival, "the spline", f"the {words.process(name)}"
        )
        for name in ("brownian", "gp")
        if len(third) and len(rival := usual[usual.process == name])
    }


def solver_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    """From cells with one warm-up, and one tuning of each process."""
    sound, claims = cells[cells.status == CONVERGED], {}
    ranked = (sound if sound.solver.nunique() > 1 else cells).sort_values("ess_per_second")
    spreads = [
        ratio(part[-1:], part[:1], *(_in_words(part.iloc[end]) for end in (-1, 0)))
        for _, part in ranked.groupby("process")
        if part.solver.nunique() > 1
    ]
    if spreads:
        claims["solver_matters"] = max(spreads, key=lambda each: each.value)
    for process, name in (("spline", "splines/mean_tolerance"), ("gp", "gp")):
        own, labels = cells[cells.process == process], ("Cash-Karp", "the trapezoidal rule")
        cash_karp, heun = (own[own.solver == each] for each in ("ckrk", "trapezoidal"))
        if len(cash_karp) and len(heun):
            claims[f"ckrk_faster_for_{name}"] = ratio(cash_karp, heun, *labels)
            if process == "spline":
                best = cash_karp.nlargest(1, "ess_per_second")
                claims["ckrk_faster_for_splines/best_tolerance"] = ratio(best, heun, *labels)
    return claims


def ratio(first: pd.DataFrame, second: pd.DataFrame, one: str, other: str) -> Estimate:
    """The mean ESS a second of some cells over that of others. `one` and `other` name them."""
    both = pd.concat([first, second])
    value = first.ess_per_second.mean() / second.ess_per_second.mean()
    shares = pd.concat(
        [each.ess_per_second / each.ess_per_second.sum() for each in (first, second)]
    )
    ess_error, cost_error = (
        np.linalg.norm(shares.to_numpy() * both[key]) for key in ("ess_error", "cost_error")
    )
    gain, cost = (
        first[key].mean() / second[key].mean() for key in ("ess_per_gradient", "gradient_seconds")
    )
    caution = (
        f"In Epitide, each gradient of {one} yields {gain:.2g} times the effective samples of a "
        f"gradient of {other} (±{ess_error:.0%}), and takes {cost:.2g} times as long."
    )
    seeds, unsound = both.seeds.sum(), both.seeds_not_converged.sum()
    if unsound:
        caution += f" Of the {seeds:.0f} fits behind this, {unsound:.0f} did not converge."
    error, converged = value * np.hypot(ess_error, cost_error), unsound <= MOST_UNCONVERGED * seeds
    return Estimate(value, error=error, converged=bool(converged), caution=caution, timed=True)


def _in_words(cell: pd.Series) -> str:
    return f"the {words.process(cell.process)} ({words.solver(cell.solver, cell.tolerance)})"


def _yield(inputs: Inputs, name: str, repeats: pd.DataFrame) -> dict[str, object]:
    """Over the stored fit and any repeats of it. With few, its chains give the error too."""
    fit = inputs.fit(name)
    values = np.array([ess_per_gradient(fit), *repeats.get("ess_per_gradient", [])])
    statuses = np.array([fit.attrs["status"], *repeats.get("status", [])])
    rho = fit.posterior["rho"].to_numpy()
    ess = ess_bulk(rho)
    chains = pd.Series([ess_bulk(chain[None])[ess.argmin()] for chain in rho])
    between_seeds = pd.Series(values).sem() / values.mean()
    return {
        "fit": name,
        "seeds": len(values),
        "seeds_not_converged": int((statuses != CONVERGED).sum()),
        "ess_per_gradient": values.mean(),
        "ess_error": np.fmax(between_seeds, chains.sem() / chains.mean() / np.sqrt(len(values))),
        "median_over_lowest": np.median(ess) / ess.min(),
    }


def _costs(inputs: Inputs, names: Sequence[str]) -> dict[str, np.ndarray]:
    """At each cell's own draws, since an adaptive solver's work depends on where it is."""
    cells = []
    for fit in map(inputs.fit, names):
        model = seir.build(fit.constant_data.to_dataset(), specification(fit, Seir))
        draws = pooled(fit.sample_stats["position"])
        points = draws[np.linspace(0, len(draws) - 1, _POINTS).astype(int)]
        cells.append((compiled(model, fit.attrs.get("compiler", "cached")), points))
    logs = np.empty((_ROUNDS, len(cells)))
    for turn, (index, (density, points)) in product(range(_ROUNDS), enumerate(cells)):
        density(points[0])  # into the processor's caches
        began = time.thread_time()
        for x in points:
            density(x)
        logs[turn, index] = np.log(max(time.thread_time() - began, 1e-9) / len(points))
    logs -= (logs - np.median(logs, axis=0)).mean(axis=1, keepdims=True)  # what a round shares
    errors = 1.25 * logs.std(axis=0, ddof=1) / np.sqrt(_ROUNDS)  # of a median
    return {
        "gradient_seconds": np.exp(np.median(logs, axis=0)),
        "cost_error": np.hypot(errors, _LEAST_TIMING_ERROR),
    }
