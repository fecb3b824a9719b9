"""Daily deaths and the start of each measure, by country, on one calendar."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.flaxman.settings import Flaxman
from epitide.models.layouts import BY_DAY, Layout
from epitide.models.view import View
from epitide.parts.transmission.identifiability import require_identifiable
from epitide.tables import Tables

TABLES = {
    "daily": Layout(BY_DAY | {"deaths": "count"}, {"blanks": ["deaths"]}),
    "measures": Layout(BY_DAY | {"measure": "text"}, {"blanks": ["date"]}),
    "population": Layout({"region": "text", "population": "number", "ifr": "number"}),
    "serial_interval": Layout({"day": "count", "probability": "number"}),
}


def assemble(tables: Tables, spec: Flaxman, view: View) -> xr.Dataset:
    daily, regions = tables["daily"], grids.regions(tables, "daily", view)
    grids.require(tables, "daily", ~(daily.deaths < 0), "deaths", "a count cannot be negative")
    grids.require_unique(tables, "daily", ["date", "region"])
    deaths = daily.pivot(index="date", columns="region", values="deaths")[regions].asfreq("D")
    deaths = grids.window(deaths.astype(float), view, 1, 14, grids.place(tables, "daily"))
    under_way = deaths.fillna(0).cumsum() >= spec.deaths_to_start
    if (never := under_way.columns[~under_way.any()]).size:
        raise InputError(
            f"{grids.place(tables, 'daily')}: {never[0]} never reaches {spec.deaths_to_start} "
            "deaths. Leave it out, or lower deaths_to_start."
        )
    starts = under_way.idxmax() - pd.Timedelta(days=spec.lead_days)
    dates = pd.date_range(starts.min(), deaths.index[-1], unit="ns")

    interval = tables["serial_interval"]
    in_order = (interval.day == np.arange(1, len(interval) + 1)) & (interval.probability >= 0)
    rule = "days must run 1, 2, 3 and so on, with no negative probability"
    grids.require(tables, "serial_interval", in_order, "day", rule)
    grids.require_unique(tables, "measures", ["region", "measure"])
    grids.require_same(tables, "measures", "region", regions, "daily", extra=True)
    begins = tables["measures"].pivot(index="region", columns="measure", values="date").loc[regions]
    last = begins.max(axis=1)
    if "lockdown" in begins:
        last = begins["lockdown"].fillna(last)
    begins["first_intervention"] = begins.min(axis=1)
    in_force = (dates.to_numpy()[:, None, None] >= begins.to_numpy("M8[ns]")).astype(float)
    modelled = (dates.to_numpy()[:, None] >= starts.to_numpy())[..., None]
    source = grids.place(tables, "measures")
    require_identifiable(np.where(modelled, in_force, np.nan), list(begins), source)

    def by_region(column: str) -> tuple[str, np.ndarray]:
        return "region", grids.by_label(tables, "population", column, "region", regions, "daily")

    return xr.Dataset(
        {
            "deaths": (("date", "region"), deaths.where(under_way).reindex(dates).to_numpy()),
            "start": ("region", dates.get_indexer(starts)),
            "in_force": (("date", "region", "measure"), in_force),
            "after_last": (
                ("date", "region"),
                1.0 * (dates.to_numpy()[:, None] >= last.to_numpy()),
            ),
            "population": by_region("population"),
            "ifr": by_region("ifr"),
            "generation_time": ("lag", np.append(0, tables["serial_interval"].probability)),
        },
        {"date": dates, "region": regions, "measure": list(begins)},
    )


def last_measures(data: xr.Dataset) -> list[str]:
    """The one with which each country's own effect begins: its lockdown, if it had one."""
    with_it = (data.in_force == data.after_last).all("date") * (1 + (data.measure == "lockdown"))
    return with_it.idxmax("measure").to_numpy().tolist()
