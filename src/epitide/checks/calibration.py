"""What replicates say of a model: uniformity of ranks, coverage and bias."""

import numpy as np
import pandas as pd
from scipy import stats

from epitide.checks import uniformity
from epitide.inference.store import CONVERGED, NOT_CONVERGED, TIMED_OUT

FAILED = "failed"
LEVELS = (50, 80, 95)
FLAG = 0.01  # a corrected p-value below it flags a model
FEWEST_REPLICATES = 20
MOST_UNSOUND = 0.1  # the share of replicates that may fail or time out before no verdict is given


def uniformity_table(rows: pd.DataFrame) -> pd.DataFrame:
    """A p-value for each quantity, multiplied by the number of quantities (Bonferroni)."""
    raw = (
        _fitted(rows)
        .groupby("quantity")["rank"]
        .apply(lambda ranks: uniformity.p_value(ranks.to_numpy()))
    )
    corrected = (raw.astype(float) * len(raw)).clip(upper=1)
    return pd.DataFrame({"p_value": corrected, "flagged": corrected < FLAG}).reset_index()


def ecdf_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each quantity's ECDF minus the diagonal, and the band outside which it is flagged."""
    by_quantity, tables = _fitted(rows).groupby("quantity")["rank"], []
    bands = {n: uniformity.band(n, FLAG / len(by_quantity)) for n in set(by_quantity.size())}
    for quantity, ranks in by_quantity:
        counts = [uniformity.counts_below(ranks.to_numpy()), *bands[len(ranks)]]
        shares = np.array(counts) / len(ranks)
        table = pd.DataFrame(
            (shares - uniformity.POINTS).T, columns=["difference", "lower", "upper"]
        )
        tables.append(table.assign(quantity=quantity, point=uniformity.POINTS))
    return pd.concat(tables) if tables else pd.DataFrame()


def coverage_table(rows: pd.DataFrame) -> pd.DataFrame:
    """How often each interval holds the truth, with a 95% Clopper-Pearson interval."""
    table = []
    for quantity, part in _fitted(rows).groupby("quantity"):
        for level in LEVELS:
            covered = int(part.truth.between(part[f"lower_{level}"], part[f"upper_{level}"]).sum())
            limits = stats.binomtest(covered, len(part)).proportion_ci()
            table.append((quantity, level / 100, len(part), covered, covered / len(part), *limits))
    columns = ["quantity", "level", "replicates", "covered", "coverage", "lower", "upper"]
    return pd.DataFrame(table, columns=columns)


def recovery_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The error of the posterior median: its mean, the mean's standard error, and so on."""
    rows = _fitted(rows)
    error = rows["median"] - rows.truth
    by_quantity = rows.assign(
        error=error,
        squared=error**2,
        scaled=error / rows.sd.where(rows.sd > 0),
        covered=rows.truth.between(rows.lower_95, rows.upper_95),
    ).groupby("quantity")
    return pd.DataFrame(
        {
            "truth": by_quantity.truth.mean(),
            "bias": by_quantity.error.mean(),
            "bias_error": by_quantity.error.sem(),
            "bias_in_sds": by_quantity.scaled.mean(),
            "rmse": np.sqrt(by_quantity.squared.mean()),
            "coverage": by_quantity.covered.mean(),
        }
    ).reset_index()


def overview(rows: pd.DataFrame) -> pd.DataFrame:
    """One row: how the replicates ended, the verdict, and what this many could have detected."""
    ended, tests = rows.groupby("replicate").status.first(), uniformity_table(rows)
    fitted, smallest = int((ended != FAILED).sum()), tests.p_value.min()
    bias, narrowing = (
        uniformity.detectable(fitted, FLAG / len(tests)) if fitted else (np.inf, np.inf)
    )
    verdict = "flagged" if smallest < FLAG else "passed"
    coverage = coverage_table(rows).query("level == 0.95").coverage.mean()
    row: dict[str, object] = {"replicates": len(ended)}
    row |= {
        name.replace(" ", "_"): int((ended == name).sum())
        for name in (NOT_CONVERGED, TIMED_OUT, FAILED)
    }
    row |= {"coverage_95": coverage, "smallest_p": smallest}
    row |= {"verdict": verdict if conclusive(rows) else "inconclusive"}
    return pd.DataFrame([row | {"detectable_bias": bias, "detectable_narrowing": narrowing}])


def conclusive(rows: pd.DataFrame) -> bool:
    """Unconverged replicates are ranked like the rest: the sampler is part of what is tested."""
    sound = rows.groupby("replicate").status.first().isin([CONVERGED, NOT_CONVERGED])
    return bool(sound.sum() >= FEWEST_REPLICATES and sound.mean() >= 1 - MOST_UNSOUND)


def _fitted(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.status != FAILED]
