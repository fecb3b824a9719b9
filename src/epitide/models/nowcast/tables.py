"""Tables that every fit of the nowcast yields."""

import pandas as pd
import xarray as xr

from epitide.checks.summaries import summarise


def eventual_counts(fit: xr.DataTree) -> xr.DataArray:
    """The nowcast: what has been reported, plus draws of what has not."""
    reports = fit.observed_data["reports"]
    return fit.posterior_predictive["reports"].where(reports.isnull(), reports).sum("delay")


def nowcast(fit: xr.DataTree) -> pd.DataFrame:
    share = fit.posterior["reported_share"].median(("chain", "draw"))
    return summarise(
        eventual_counts(fit), so_far=fit.observed_data["reports"].sum("delay"), reported_share=share
    )
