"""Replicates of one fixed truth.

They cannot tell a poor sampler from a biased model, so unlike calibration's they must converge.
"""

from dataclasses import replace

import pandas as pd

from epitide.checks import calibration
from epitide.inference.store import CONVERGED
from epitide.workflow.claims.findings import Estimate

TOO_FEW = (
    f"A verdict needs {calibration.FEWEST_REPLICATES} replicates, few of them failed or timed out."
)


def recovery(rows: pd.DataFrame) -> pd.DataFrame:
    """Bias, RMSE and coverage, with the number of replicates and of those that did not converge."""
    statuses = _statuses(rows)
    return calibration.recovery_table(rows).assign(
        replicates=len(statuses), not_converged=(statuses != CONVERGED).sum()
    )


def largest_bias(rows: pd.DataFrame, name: str) -> Estimate:
    """Among the elements of one parameter, relative to their truths."""
    table = calibration.recovery_table(rows)
    table = table[table.quantity.str.startswith(name)]
    if table.empty:
        return Estimate(float("nan"), enough=False, note=TOO_FEW)
    worst = table.loc[(table.bias / table.truth).abs().idxmax()]
    bias, error = abs(worst.bias / worst.truth), abs(worst.bias_error / worst.truth)
    note = f"The largest bias is that of “{worst.quantity}”."
    return checked(Estimate(bias, error=error, note=note), rows)


def coverage(rows: pd.DataFrame, name: str, caution: str = "") -> Estimate:
    """How often the 95% intervals of one parameter's elements hold their truths."""
    own = rows[rows.quantity.str.startswith(name)]
    shares = own.truth.between(own.lower_95, own.upper_95).groupby(own.replicate).mean()
    return checked(Estimate(shares.mean(), error=shares.sem(), caution=caution), rows)


def checked(estimate: Estimate, rows: pd.DataFrame) -> Estimate:
    """Unsound unless enough of the replicates behind it are sound."""
    if not calibration.conclusive(rows):
        estimate = replace(estimate, enough=False, note=TOO_FEW)
    return estimate.resting_on(_statuses(rows))


def _statuses(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby("replicate").status.first()
