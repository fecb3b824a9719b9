"""Tables that every fit of the nowcast yields."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import summarise
from epitide.estimators.completeness import learned

_LADDER_DRAWS = 4000


def eventual_counts(fit: xr.DataTree) -> xr.DataArray:
    """The nowcast: what has been reported, plus draws of what has not."""
    reports = fit.observed_data["reports"]
    return fit.posterior_predictive["reports"].where(reports.isnull(), reports).sum("delay")


def nowcast(fit: xr.DataTree) -> pd.DataFrame:
    share = fit.posterior["reported_share"].median(("chain", "draw"))
    return summarise(
        eventual_counts(fit), so_far=fit.observed_data["reports"].sum("delay"), reported_share=share
    )


def chain_ladder(reports: xr.DataArray, seed: int) -> xr.DataArray:
    """The eventual counts by the chain ladder that `epitide rt --as-of-column` uses."""
    dates, longest = reports.indexes["date"], reports.sizes["delay"] - 1
    ages = np.arange(len(dates)) - np.arange(len(dates))[:, None]
    known = np.take_along_axis(reports.cumsum("delay").to_numpy(), ages.clip(0, longest), axis=1)
    (curve,) = learned({"": pd.DataFrame(np.where(ages < 0, np.nan, known), dates, dates)}).values()
    draws = curve.completed(known[:, -1], ages[:, -1], _LADDER_DRAWS, np.random.default_rng(seed))
    return xr.DataArray(draws[None], {"date": dates}, ("chain", "draw", "date"))
