"""Tables that every fit of a hierarchical family yields."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import curves, pooled, predictive, summarise
from epitide.models.families import specification
from epitide.models.streams.preset import StreamsPreset
from epitide.models.streams.settings import OfStreams


def streams(fit: xr.DataTree) -> pd.DataFrame:
    """Posterior predictive intervals of each stream, beside the values that were fitted."""
    tables = [
        predictive(fit, str(name)).assign(quantity=name)
        for name in fit.observed_data
        if name != "log_wastewater"
    ]
    if "log_wastewater" in fit.observed_data:
        data, logs = fit.constant_data, predictive(fit, "log_wastewater")
        day, region = np.unravel_index(logs.pop("wastewater_sample"), data["wastewater"].shape)
        labels = {"date": data["date"].to_numpy()[day], "region": data["region"].to_numpy()[region]}
        tables.append(np.exp(logs).assign(**labels, quantity="wastewater"))
    return pd.concat(tables, ignore_index=True)


def effect_correlation(fit: xr.DataTree) -> pd.DataFrame:
    names = fit.posterior["measure"].to_numpy()
    matrix = np.atleast_2d(np.corrcoef(pooled(fit.posterior["effect"]).T))
    return (
        xr.DataArray(matrix, {"measure": names, "other": names})
        .to_dataframe("correlation")
        .reset_index()
    )


def reporting(fit: xr.DataTree) -> pd.DataFrame:
    """The reporting ratio of each period that a region has, with its dates."""
    data = fit.constant_data.to_dataset()
    days = (
        data.period_of_day.copy(data=data.period.to_numpy()[data.period_of_day])
        .to_dataframe("period")
        .reset_index()
    )
    spans = (
        days.groupby(["period", "region"]).date.agg(start_date="min", end_date="max").reset_index()
    )
    return spans.merge(summarise(fit.posterior["reporting"]))


def projection(
    fit: xr.DataTree, days: int, changes: Mapping[str, float] | None = None
) -> xr.Dataset:
    posterior, data = fit.posterior.to_dataset(), fit.constant_data.to_dataset()
    preset = specification(fit, OfStreams).preset
    assert isinstance(preset, StreamsPreset)
    ahead = preset.project(posterior, data, days, fit.attrs["seed"], changes)
    return in_their_unit(fit, ahead)


def in_their_unit(fit: xr.DataTree, draws: xr.Dataset) -> xr.Dataset:
    """Where the data say nothing of their level, `infections` become `relative_infections`: a
    multiple of their mean over the data's period."""
    data = fit.constant_data.to_dataset()
    if "relative" not in data:
        return draws
    period = data.date >= data.date[data.start + data.lead_in].drop_vars("date")
    mean = fit.posterior["infections"].where(period).mean("date")
    return draws.drop_vars("infections").assign(relative_infections=draws.infections / mean)


def scenarios(
    fit: xr.DataTree, days: int, changes: Mapping[str, Mapping[str, float]]
) -> pd.DataFrame:
    projected = {name: projection(fit, days, each) for name, each in changes.items()}
    return pd.concat(
        curves(each, tuple(map(str, each))).assign(scenario=name)
        for name, each in projected.items()
    )
