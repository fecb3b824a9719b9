"""A cell's speed, as ESS per gradient over the cost of a gradient, each with its own error.

The first depends on the seeds and not on the machine. The second is timed for all cells in turns,
in one process, so that whatever else the machine does slows them alike.
"""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from epitide.checks.summaries import pooled
from epitide.claims.findings import ERRORS, MOST_UNCONVERGED, Estimate
from epitide.claims.inputs import Inputs
from epitide.inference.compilers import compiled
from epitide.inference.diagnostics import ess_bulk
from epitide.inference.store import CONVERGED
from epitide.models.families import specification
from epitide.models.seir import model as seir
from epitide.studies.transmission_benchmark.seeds import ess_per_gradient
from epitide.studies.transmission_benchmark.settings import LONGER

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


def with_stand_ins(cells: pd.DataFrame, longer: pd.DataFrame) -> pd.DataFrame:
    """A cell takes its converged yield from its longer chains, if it has some that converged.

    The few short fits that converge are the lucky ones, and too few to give a precise mean.
    """
    table, columns = cells.copy(), ["converged_yield", "converged_error"]
    theirs = longer.set_index("fit")[columns].reindex(LONGER + cells.fit).set_axis(cells.index)
    table.update(theirs.astype(float).dropna())
    return table


def ratio(first: pd.DataFrame, second: pd.DataFrame) -> Estimate:
    """The mean ESS a second of some cells over that of others.

    If many of their seeds did not converge, a verdict must also hold among those that did.
    """
    both, every = pd.concat([first, second]), _ratio(first, second)
    seeds, unsound = both.seeds.sum(), both.seeds_not_converged.sum()
    if unsound <= MOST_UNCONVERGED * seeds:
        return every
    note = f"{unsound:.0f} of its {seeds:.0f} fits did not converge."
    sound = [_converged(cells) for cells in (first, second)]
    if any(cells.empty for cells in sound):
        return replace(every, converged=False, note=note)
    among = _ratio(*sound)
    ends = [each.value + side * ERRORS * each.error for each in (every, among) for side in (-1, 1)]
    caution = f"{every.caution} {note} Among fits that did, it is {among.value:.3g}."
    return replace(every, reach=(min(ends), max(ends)), caution=caution)


def _converged(cells: pd.DataFrame) -> pd.DataFrame:
    """The same cells, from their converged fits alone."""
    cells = cells.assign(ess_per_gradient=cells.converged_yield, ess_error=cells.converged_error)
    cells["ess_per_second"] = cells.ess_per_gradient / cells.gradient_seconds
    return cells.dropna(subset="ess_per_second")


def _ratio(first: pd.DataFrame, second: pd.DataFrame) -> Estimate:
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
        f"Against {', '.join(second.fit)}, a gradient of {', '.join(first.fit)} yields {gain:.2g} "
        f"times the ESS (±{ess_error:.0%}) at {cost:.2g} times the cost (±{cost_error:.0%}). These "
        "are Epitide's costs, and the paper's are Stan's."
    )
    error = value * np.hypot(ess_error, cost_error)
    return Estimate(value, error=error, caution=caution, timed=True)


def _yield(inputs: Inputs, name: str, repeats: pd.DataFrame) -> dict[str, object]:
    """Over the stored fit and any repeats of it. With none, its chains give the error."""
    fit = inputs.fit(name)
    values = np.array([ess_per_gradient(fit), *repeats.get("ess_per_gradient", [])])
    statuses = np.array([fit.attrs["status"], *repeats.get("status", [])])
    spread, rho = values, fit.posterior["rho"].to_numpy()
    if len(values) == 1:
        slowest = ess_bulk(rho).argmin()
        spread = np.array([ess_bulk(chain[None])[slowest] for chain in rho])
    sound, noise = values[statuses == CONVERGED], pd.Series(spread).sem() / spread.mean()
    return {
        "converged_yield": pd.Series(sound).mean(),
        "converged_error": noise * np.sqrt(len(values) / max(len(sound), 1)),
        "fit": name,
        "seeds": len(values),
        "seeds_not_converged": int((statuses != CONVERGED).sum()),
        "ess_per_gradient": values.mean(),
        "ess_error": noise,
    }


def _costs(inputs: Inputs, names: Sequence[str]) -> dict[str, np.ndarray]:
    """At each cell's own draws, since an adaptive solver's work depends on where it is."""
    cells = []
    for fit in map(inputs.fit, names):
        model = seir.build(fit.constant_data.to_dataset(), specification(fit))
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
