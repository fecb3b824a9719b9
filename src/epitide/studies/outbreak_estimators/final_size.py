"""R0 from the final size: the lecture's exercises, and the coverage of its interval."""

from collections.abc import Iterator
from dataclasses import asdict
from itertools import product

import numpy as np
import pandas as pd

from epitide.estimators.final_size import estimate_from_final_size, final_size, r0_from_attack_rate
from epitide.estimators.reproduction import critical_coverage
from epitide.estimators.simulators.final_size import simulate_final_sizes
from epitide.studies.outbreak_estimators import Row
from epitide.studies.outbreak_estimators.settings import FinalSize
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs


def analyse(inputs: Inputs, settings: FinalSize) -> Findings:
    rng = np.random.default_rng(inputs.seed).spawn(1)[0]  # each part has a stream of its own
    curve = pd.DataFrame(product((0.0, 0.5), np.linspace(0, 5, 251)), columns=["immune", "r0"])
    curve["attack_rate"] = list(map(final_size, curve["r0"], curve["immune"]))
    grid = product(settings.populations, settings.cvs, settings.final_size_r0s)
    coverage = pd.DataFrame(_coverage(settings, *cell, rng) for cell in grid)
    major = coverage["major_outbreaks"].sum()
    pooled = coverage["coverage"] @ coverage["major_outbreaks"] / major
    error = _share_error(pooled, major)
    margin = 1.96 * error
    return Findings(
        {
            "exercises": pd.DataFrame(_exercises()),
            "final_size_curve": curve,
            "final_size_coverage": coverage,
        },
        {"final_size_interval_covers": Estimate(pooled, pooled - margin, pooled + margin, error)},
    )


def _exercises() -> Iterator[Row]:
    for name, share, immune, efficacy in [("14", 0.2, 0.0, 1.0), ("15, 16", 0.4, 0.5, 0.9)]:
        r0 = r0_from_attack_rate(share, immune)
        yield {
            "exercise": name,
            "attack_rate": share,
            "immune": immune,
            "r0": r0,
            "critical_coverage": critical_coverage(r0, efficacy),
        }
    for (name, infected, population), cv in product([("25", 239, 651), ("26", 2390, 6510)], (0, 1)):
        estimate = estimate_from_final_size(infected, population, cv=cv)
        yield {"exercise": name, "immune": 0.0, "cv": cv, **asdict(estimate)}


def _coverage(
    settings: FinalSize, population: int, cv: float, r0: float, rng: np.random.Generator
) -> Row:
    def covers(size: int) -> bool:
        if size == population:  # gives no interval, which counts as a miss
            return False
        estimate = estimate_from_final_size(size, population, cv=cv)
        return estimate.r0_lower <= r0 <= estimate.r0_upper

    sizes = simulate_final_sizes(r0, population, settings.epidemics, rng, cv=cv)
    major = sizes[sizes > settings.major_share * population]
    coverage = np.mean([covers(size) for size in major.tolist()])
    return {
        "population": population,
        "cv": cv,
        "r0": r0,
        "major_outbreaks": len(major),
        "coverage": coverage,
        "error": _share_error(coverage, len(major)),
    }


def _share_error(share: float, trials: int) -> float:
    return float(np.sqrt(share * (1 - share) / trials))
