"""Scoring forecasts that a fit made of its missing counts, and comparing two models by them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import scores
from epitide.checks.summaries import pooled, summarise
from epitide.inference.store import CONVERGED
from epitide.workflow.claims.findings import MOST_UNCONVERGED, Estimate
from epitide.workflow.claims.inputs import Inputs


def held_out(
    fit: xr.DataTree, name: str, counts: pd.DataFrame
) -> tuple[xr.DataArray, xr.DataArray]:
    """Predictions for the dates after the last count that the fit saw, and what then happened."""
    seen = fit.observed_data[name].dropna("date", how="all").date
    later = (
        counts[counts.date > seen[-1].to_numpy()].set_index(["date", "group"])["count"].to_xarray()
    )
    draws, truth = xr.align(fit.posterior_predictive[name], later)
    return draws, truth


def scored(draws: xr.DataArray, truth: xr.DataArray) -> pd.DataFrame:
    """Intervals, the CRPS on the log scale, and how many steps ahead each date is."""
    crps = truth.copy(data=scores.log_crps(pooled(draws), truth.to_numpy()))
    ahead = truth.date.copy(data=np.arange(1, len(truth.date) + 1))
    table = summarise(draws, observed=truth, crps=crps, ahead=ahead)
    return table.assign(covered=scores.covers(table.lower, table.upper, table.observed))


def mean_scores(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each fit in a table of scored forecasts."""
    return table.groupby(["fit", "status"])[["crps", "covered"]].mean().reset_index()


def crps_ratio(
    inputs: Inputs, first: Sequence[str], second: Sequence[str], name: str, counts: pd.DataFrame
) -> Estimate:
    """The summed CRPS of the `first` fits over that of the `second`."""
    pairs = [held_out(inputs.fit(fit), name, counts) for fit in (*first, *second)]

    def ratio(*draws: Array) -> float:
        sums = [
            scores.log_crps(each, truth.to_numpy()).sum()
            for each, (_, truth) in zip(draws, pairs, strict=True)
        ]
        return sum(sums[: len(first)]) / sum(sums[len(first) :])

    caution = (
        f"It rests on {len(first)} cut-offs of one epidemic, so the luck of those weeks weighs "
        "heavily."
    )
    draws = [each.to_numpy() for each, _ in pairs]
    estimate = Estimate.of_statistic(ratio, draws, [*first, *second])
    if len(first) < 2:
        return replace(estimate, enough=False, note="One cut-off cannot decide this.")
    return replace(estimate, caution=caution)


def with_converged_ratio(
    estimate: Estimate, means: pd.DataFrame, first: Sequence[str], second: Sequence[str]
) -> Estimate:
    """Adds the ratio over the pairs of fits that converged, from their `mean_scores`.

    Those are of the easier cut-offs, so alone they decide nothing. As in any backtest a tenth of
    the fits may be unconverged, but only if the same model is the better with them and without.
    """
    crps = means.set_index("fit").crps.where(means.status.to_numpy() == CONVERGED)
    pairs = pd.DataFrame({"first": crps[list(first)].array, "second": crps[list(second)].array})
    sound = pairs.dropna()
    if len(sound) in (0, len(pairs)):
        return estimate
    ratio = sound["first"].sum() / sound["second"].sum()
    aside = f"Both fits converged at {len(sound)} cut-offs, where the ratio is {ratio:.2f}."
    unsound = pairs.isna().to_numpy()
    if unsound.mean() <= MOST_UNCONVERGED and (ratio < 1) == (estimate.value < 1):
        aside += f" The estimate includes {unsound.sum()} of {unsound.size} fits that did not."
        estimate = replace(estimate, fits=list(crps.dropna().index))
    return replace(estimate, caution=f"{estimate.caution} {aside}")
