"""What the solver, the knots, the basis and the warm-up do to the error in transmission."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.inference.store import CONVERGED
from epitide.studies.transmission_benchmark import accuracy, words
from epitide.studies.transmission_benchmark.settings import PUBLISHED
from epitide.workflow.claims.findings import ERRORS, Estimate


def solver_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    return {f"trapezoidal_most_accurate_{name}": gap for name, gap in _solver_gaps(cells).items()}


def start_week_claim(swapped: pd.DataFrame) -> dict[str, Estimate]:
    """Its interval is that of Monte Carlo error, since the claim is about these data alone."""
    if not (gaps := _solver_gaps(swapped)):
        return {}
    least = min(gaps.values(), key=lambda gap: gap.value)
    lower, upper = (
        min(gap.value + side * ERRORS * gap.error for gap in gaps.values()) for side in (-1, 1)
    )
    each = ", ".join(f"{gap.value:.2f} for the {words.process(name)}" for name, gap in gaps.items())
    fits = [fit for gap in gaps.values() for fit in gap.fits]
    caution = (
        "With the starts exchanged, the ratio of the trapezoidal rule's error to an adaptive "
        f"solver's is {each}. The interval is of Monte Carlo error, on one simulated epidemic."
    )
    found = replace(least, lower=lower, upper=upper, fits=fits, caution=caution)
    return {"start_week_explains_solver_gap": found}


def spread_claims(cells: pd.DataFrame) -> dict[str, Estimate]:
    """The worst error over the best, among splines and among Gaussian processes."""
    claims = {}
    for name, process in (("knots_matter", "spline"), ("gp_depends_on_basis", "gp")):
        every = cells[cells.process == process]
        if len(ranked := _sound(every, 2).sort_values("rmse")) > 1:
            best, worst = ranked.iloc[0], ranked.iloc[-1]
            caution = (
                f"Over {len(ranked)} fits, the RMSE runs from {best.rmse:.3f} "
                f"({words.tuning(best)}) to {worst.rmse:.3f} ({words.tuning(worst)})."
            )
            if len(ranked) < len(every):
                caution += f" Only those {len(ranked)} of {len(every)} fits converged."
            claims[name] = replace(accuracy.ratio(ranked[-1:], ranked[:1], "rmse"), caution=caution)
    return claims


def warmup_claim(cells: pd.DataFrame) -> dict[str, Estimate]:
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
        f"Both fits converged in {len(sound) // 2} of the {len(every) // 2} pairs that differ only "
        f"in their warm-up. Over all pairs the ratio of errors is {ratio_of(every):.3g}."
    )
    estimate = Estimate(ratio_of(paired), error=error, fits=list(paired.fit), caution=caution)
    return {"short_warmup_suffices": estimate}


def _solver_gaps(cells: pd.DataFrame) -> dict[str, Estimate]:
    """By process: the trapezoidal rule's error over the mean of the adaptive solvers'."""
    gaps = {}
    for process in PUBLISHED:
        own = cells[cells.process == process]
        fixed, adaptive = (
            _sound(own[(own.solver == "trapezoidal") == is_it]) for is_it in (True, False)
        )
        if len(fixed) and len(adaptive):
            caution = (
                f"The RMSE is {fixed.rmse.mean():.3f} with the trapezoidal rule and "
                f"{adaptive.rmse.mean():.3f} with an adaptive solver."
            )
            gaps[process] = replace(accuracy.ratio(fixed, adaptive, "rmse"), caution=caution)
    return gaps


def _sound(cells: pd.DataFrame, fewest: int = 1) -> pd.DataFrame:
    """Those that converged, or if they are too few, all."""
    sound = cells[cells.status == CONVERGED]
    return sound if len(sound) >= fewest else cells
