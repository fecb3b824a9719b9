"""Forecasts, and their quantiles in the layout of the hubs (the hubverse)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array

LEVELS = np.round([0.01, 0.025, *np.arange(0.05, 0.96, 0.05), 0.975, 0.99], 3)


@dataclass(frozen=True)
class Forecast:
    draws: xr.DataArray  # (chain, draw, date), dated by the last day that each count covers
    target: str
    location: str
    step: int = 1  # the days that each count covers, which is also the unit of the hubs' horizon
    whole_numbers: bool = False

    def quantiles(self, levels: Array) -> pd.DataFrame:
        """By date and level."""
        values = self.draws.quantile(levels, ("chain", "draw")).transpose("date", "quantile")
        table = pd.DataFrame(values.to_numpy(), values.indexes["date"], levels)
        return table.round().astype(int) if self.whole_numbers else table

    def horizons(self, zero: pd.Timestamp) -> pd.Series:
        """By date: the steps since `zero`, rounded up."""
        dates = self.draws.indexes["date"]
        if self.step > 7 and dates.is_month_end.all():
            return pd.Series(12 * (dates.year - zero.year) + dates.month - zero.month, dates)
        return pd.Series(-((zero - dates).days // self.step), dates)

    def for_hubs(self, reference: pd.Timestamp, zero: pd.Timestamp | None = None) -> pd.DataFrame:
        """Horizons are counted from `zero`, or else from the `reference` date."""
        table = self.quantiles(LEVELS).stack().reset_index()
        table.columns = ["target_end_date", "output_type_id", "value"]
        labels = {
            "reference_date": reference,
            "target": self.target,
            "horizon": table.target_end_date.map(self.horizons(zero or reference)),
            "location": self.location,
        }
        table = table.assign(**labels, output_type="quantile")
        return table[[*labels, "target_end_date", "output_type", "output_type_id", "value"]]
