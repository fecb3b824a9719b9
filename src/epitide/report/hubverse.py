"""Forecasts, and their quantiles in the layout of the hubs (the hubverse)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

_LEVELS = np.round([0.01, 0.025, *np.arange(0.05, 0.96, 0.05), 0.975, 0.99], 3)


@dataclass(frozen=True)
class Forecast:
    draws: xr.DataArray  # (chain, draw, date), dated by the last day that each count covers
    target: str
    location: str
    step: int = 1  # the days that each count covers, which is also the unit of the hubs' horizon

    def for_hubs(self, reference: pd.Timestamp) -> pd.DataFrame:
        """`reference` is the last day that the data cover."""
        values = self.draws.quantile(_LEVELS, ("chain", "draw")).transpose("date", "quantile")
        table = values.to_series().reset_index()
        table.columns = ["target_end_date", "output_type_id", "value"]
        labels = {
            "reference_date": reference,
            "target": self.target,
            "horizon": (table.target_end_date - reference).dt.days // self.step,
            "location": self.location,
        }
        table = table.assign(**labels, output_type="quantile")
        return table[[*labels, "target_end_date", "output_type", "output_type_id", "value"]]
