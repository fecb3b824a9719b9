"""A few numbers from each fit's posterior, with their errors, by which two runs are compared."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epitide.checks.sensitivity import elements
from epitide.checks.summaries import is_a_coordinate
from epitide.inference.store import CONVERGED, load_posterior
from epitide.workflow.claims.findings import block_error

COLUMNS = ["fit", "quantity", "median", "median_error", "width", "width_error"]
_FEWEST_VALUES = 100  # quantiles of fewer move in steps, and have no standard error of use


def posteriors_table(files: Mapping[str, str], statuses: Mapping[str, str]) -> pd.DataFrame:
    """The median and the 80% interval's width, of each variable's middle element, if converged."""
    rows = []
    for fit in [name for name in files if statuses[name] == CONVERGED]:
        posterior = load_posterior(files[fit])
        for name in [name for name in map(str, posterior) if not is_a_coordinate(name)]:
            chosen = [*elements(name, posterior[name], 1).items()]
            quantity, draws = chosen[len(chosen) // 2][0], chosen[len(chosen) // 2][1].to_numpy()
            found = zip(_summary(draws), block_error(_summary, [draws]), strict=True)
            if np.isfinite(draws).all() and len(np.unique(draws)) > _FEWEST_VALUES:
                rows.append((fit, quantity, *(float(f"{x:.6g}") for pair in found for x in pair)))
    return pd.DataFrame(rows, columns=COLUMNS)


def _summary(draws: np.ndarray) -> np.ndarray:
    lower, median, upper = np.quantile(draws, [0.1, 0.5, 0.9])
    return np.array([median, upper - lower])
