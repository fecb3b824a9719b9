"""Scores of forecasts, and comparisons on those that two models both made."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from scipy import stats

from epitide.analyses.backtest.layout import KEYS, PERCENTILES, QUANTILES
from epitide.checks import scores
from epitide.inference.store import CONVERGED
from epitide.report.hubverse import LEVELS

TASK = KEYS[1:]  # what a forecast is of, whoever made it
MEANS = ["wis", "log_wis", "crps", "coverage_50", "coverage_95", "bias"]
BANDS = {
    "median": "q0.5",
    "lower": "q0.025",
    "upper": "q0.975",
    "lower_50": "q0.25",
    "upper_50": "q0.75",
}

FEWEST_ORIGINS = 8  # for an interval that allows for their overlap

type Interval = Callable[[pd.DataFrame, int], tuple[float, float]]

_RESAMPLES = 2000
_FEWEST_BLOCKS = 4


def scored(forecasts: pd.DataFrame, observed: pd.DataFrame) -> pd.DataFrame:
    """A row for each forecast whose outcome is known. A hub's quantiles give no CRPS."""
    rows = forecasts.merge(observed).sort_values(KEYS, ignore_index=True)
    truth, quantiles = rows.observed.to_numpy(float), rows[QUANTILES].to_numpy(float).T
    bands = {name: rows[column].to_numpy(float) for name, column in BANDS.items()}
    percentiles = rows.reindex(columns=PERCENTILES).to_numpy(float).T
    return rows.filter([*KEYS, "horizon", "observed", "status"]).assign(
        **bands,
        wis=scores.wis(quantiles, LEVELS, truth),
        log_wis=scores.wis(np.log1p(quantiles), LEVELS, np.log1p(truth)),
        crps=scores.crps(percentiles, truth),
        coverage_50=scores.covers(bands["lower_50"], bands["upper_50"], truth),
        coverage_95=scores.covers(bands["lower"], bands["upper"], truth),
        bias=scores.bias(quantiles, truth),
    )


def compared(
    table: pd.DataFrame,
    reference: str,
    by: Sequence[str] = (),
    seed: int | None = None,
    interval: Interval | None = None,
) -> pd.DataFrame:
    """Each model's mean scores, and its WIS and log WIS over those of the `reference`.

    Only forecasts that both made count. With a `seed`, the ratios gain 95% intervals from
    resampling whole origins, since the forecasts of one origin err together.
    """
    theirs = table[table.model == reference][[*TASK, "wis", "log_wis"]]
    both = table.merge(theirs, on=TASK, suffixes=("", "_reference"))
    both["unconverged"] = both.status.notna() & (both.status != CONVERGED)
    groups = both.groupby(["model", *by], observed=True)
    found = groups[MEANS].mean().assign(unconverged=groups.unconverged.sum())
    found.insert(0, "forecasts", groups.size())
    for score in ("wis", "log_wis"):
        pair = [score, f"{score}_reference"]
        found[f"{score}_ratio"] = groups[score].sum() / groups[pair[1]].sum().replace(0, np.nan)
        if seed is not None:
            limits = [
                (interval or ratio_interval)(rows.groupby("origin")[pair].sum(), seed)
                for _, rows in groups
            ]
            found[[f"{score}_lower", f"{score}_upper"]] = np.reshape(limits, (-1, 2))
    return found.reset_index()


def against(
    table: pd.DataFrame, model: str, seed: int, interval: Interval | None = None
) -> pd.DataFrame:
    """One model, `compared` with each of the others."""
    rows = [
        compared(table[table.model.isin([model, other])], other, (), seed, interval).assign(
            against=other
        )
        for other in sorted(set(table.model) - {model})
    ]
    found = pd.concat(rows, ignore_index=True)
    return found[found.model == model].drop(columns="model").set_index("against").reset_index()


def ratio_interval(by_origin: pd.DataFrame, seed: int) -> tuple[float, float]:
    """Of the first column's sum over the second's."""
    if (size := len(by_origin)) < 2:
        return np.nan, np.nan
    picks = np.random.default_rng(seed).integers(size, size=(_RESAMPLES, size))
    ours, theirs = by_origin.to_numpy()[picks].sum(axis=1).T
    lower, upper = scores.interval(ours / np.where(theirs > 0, theirs, np.nan))
    return float(lower), float(upper)


def block_interval(by_origin: pd.DataFrame, seed: int, reach: pd.Timedelta) -> tuple[float, float]:
    """As `ratio_interval`, where forecasts `reach` past later origins and so err together.

    Runs of origins are resampled, and Student's t allows for there being few such runs.
    """
    if (size := len(by_origin)) < FEWEST_ORIGINS:
        return np.nan, np.nan
    length = int(np.ceil(reach / by_origin.index.to_series().diff().median()).clip(1))
    if (blocks := size // length) < _FEWEST_BLOCKS:
        return np.nan, np.nan
    firsts = np.random.default_rng(seed).integers(size, size=(_RESAMPLES, blocks, 1))
    picks = (firsts + np.arange(length)).reshape(_RESAMPLES, -1) % size
    ours, theirs = by_origin.to_numpy()[picks].sum(axis=1).T
    seen = (1 - 1 / blocks) * (2 + length**-2) / 3  # of the variance, if errors last a run
    sds = stats.t.ppf(0.975, blocks - 1) / np.sqrt(seen)
    level = 2 * stats.norm.cdf(sds) - 1
    lower, upper = scores.interval(ours / np.where(theirs > 0, theirs, np.nan), level)
    return float(lower), float(upper)


def named_fits(table: pd.DataFrame) -> pd.DataFrame:
    """With the column `fit`, by which a figure names those that did not converge."""
    return table.assign(fit=table.location + table.origin.dt.strftime(" at %Y-%m-%d"))
