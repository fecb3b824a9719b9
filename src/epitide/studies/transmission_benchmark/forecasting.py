"""Which time process forecasts best? Bouman et al. (2023) advise against splines, with no test."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.models.families import specification
from epitide.models.seir.settings import Seir
from epitide.studies.transmission_benchmark.settings import DATA_SET
from epitide.workflow.claims import forecasts
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_FEWEST_CUTOFFS = 5


def scores(inputs: Inputs) -> Findings:
    cases, claims = inputs.data(DATA_SET)["cases"], {}

    def forecast(fit: xr.DataTree) -> pd.DataFrame:
        table = forecasts.scored(*forecasts.held_out(fit, "cases", cases))
        return table.assign(
            process=specification(fit, Seir).process,
            cutoff=table.date.min() - pd.Timedelta(weeks=1),
        )

    table = inputs.each(inputs.names(), forecast)
    sums = table.groupby(["cutoff", "process"]).crps.sum().unstack()
    for rival in ("brownian", "gp"):
        pair = inputs.names(f"forecast-{rival}-*"), inputs.names("forecast-spline-*")
        if all(pair):
            ratio = forecasts.crps_ratio(inputs, *pair, "cases", cases)
            by_cutoff = sums[[rival, "spline"]].to_numpy()
            claims[f"{rival}_forecasts_better"] = with_interval(ratio, by_cutoff)
    return Findings({"forecasts": table, "forecast_scores": forecasts.mean_scores(table)}, claims)


def with_interval(ratio: Estimate, by_cutoff: Array) -> Estimate:
    """A ratio of two columns' sums gains the jackknife's t interval, on the log scale."""
    if (count := len(by_cutoff)) < _FEWEST_CUTOFFS:
        note = f"An interval needs {_FEWEST_CUTOFFS} forecast dates, and this run has {count}."
        return replace(ratio, enough=False, note=note, caution="")
    first, second = np.log(by_cutoff.sum(axis=0) - by_cutoff).T
    margin = stats.t.ppf(0.975, count - 1) * np.sqrt((count - 1) * np.var(first - second))
    caution = (
        f"The spline is beaten at {np.less(*by_cutoff.T).sum()} of {count} forecast dates in one "
        "simulated epidemic. The interval takes those dates to be independent."
    )
    lower, upper = ratio.value * np.exp([-margin, margin])
    return replace(ratio, lower=lower, upper=upper, caution=caution)
