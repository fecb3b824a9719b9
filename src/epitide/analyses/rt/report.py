"""From a renewal fit to the tables, sentences and figures of `epitide rt`."""

import math
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt.methods import Method
from epitide.checks.summaries import summarise
from epitide.estimators.growth import growth_rate
from epitide.inference.store import CONVERGED
from epitide.models.families import specification
from epitide.models.renewal.simulate import predict
from epitide.parts.delays import mean_delay
from epitide.reader import Counts
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast
from epitide.tables import Tables

_COLUMNS = ["date", "median", "lower", "upper", "support"]
_BASIS = {"data": "", "partial": ", partly supported by data", "prior": ", resting on the prior"}
_MOST_FIGURES = 30


def estimates(fit: xr.DataTree, series: pd.DataFrame, method: Method, shift: int) -> Tables:
    """R and infections, from a mean delay before the first count, moved back by `shift` days."""
    data, infections = fit.constant_data.to_dataset(), summarise(fit.posterior["infections"])
    support = method.support(data, infections["median"].to_numpy())
    labels = infections[["date"]].assign(support=support)
    delay = pd.Timedelta(days=round(mean_delay(data.delay[0].to_numpy())))

    def dated(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table.date >= series.dropna().first_date.min() - delay].merge(labels)
        return table.assign(date=table.date - pd.Timedelta(days=shift))

    return {"rt": dated(summarise(fit.posterior["r"])), "infections": dated(infections)}


def counts(fit: xr.DataTree, series: pd.DataFrame, step: int, horizon: int, group: str) -> Tables:
    """The counts as fitted and as forecast, dated as the user's are."""
    data, rng = fit.constant_data.to_dataset(), np.random.default_rng(fit.attrs["seed"])
    days = step * math.ceil(horizon / step)
    ahead = predict(fit.posterior.to_dataset(), data, specification(fit), days, rng)
    totals = ahead["count"].coarsen(date=step, coord_func="max").sum()
    forecast = summarise(totals)
    forecast["date"] -= (series.last_date - series.date).iloc[-1]
    observed = series[["date", "last_date", "count"]].rename(columns={"count": "observed"})
    if "posterior_predictive" in fit:
        fitted = summarise(fit.posterior_predictive["count"])
        observed = observed.merge(fitted.rename(columns={"date": "last_date"}))
    hubs = Forecast(totals, "wk inc case" if step == 7 else "day inc case", group, step)
    return {
        "counts": observed.assign(fit=group, status=fit.attrs["status"]),
        "forecast": forecast,
        "forecast_hubverse": hubs.for_hubs(data.indexes["date"][-1]),
    }


def joined(
    name: str, parts: dict[str, Tables], fits: dict[str, xr.DataTree], grouped: bool
) -> pd.DataFrame:
    """One table for all groups. It gains a `status` if any fit did not converge."""
    unsound, tables = any(fit.attrs["status"] != CONVERGED for fit in fits.values()), []
    for group, own in parts.items():
        table = own[name]
        if name != "forecast_hubverse":  # whose columns the hubs fix
            table = table.filter(_COLUMNS)
            table = table.assign(group=group) if grouped else table
        tables.append(table.assign(status=fits[group].attrs["status"]) if unsound else table)
    return pd.concat(tables, ignore_index=True)


def summary(rt: pd.DataFrame, fit: xr.DataTree, method: Method) -> str:
    """R on the last day that the data support, at least in part."""
    informed = rt[rt.support != "prior"]
    latest = (informed if len(informed) else rt).iloc[-1]
    rates = growth_rate(
        latest[["median", "lower", "upper"]].to_numpy(float),
        fit.constant_data["generation_time"].to_numpy(),
    )
    pace = "doubling" if rates[0] > 0 else "halving"
    faults = fit.attrs["faults"]
    ending = f"The fit has NOT converged ({faults})." if faults else method.success
    return (
        f"R on {latest.date:%Y-%m-%d} was {latest['median']:.2f} (95% interval "
        f"{latest.lower:.2f} to {latest.upper:.2f}{_BASIS[latest.support]}). "
        f"Growth rate {rates[0]:+.3f} a day ({rates[1]:+.3f} to {rates[2]:+.3f}), "
        f"{pace} time {np.log(2) / max(abs(rates[0]), 1e-9):.1f} days. {ending}"
    )


def contents_of(
    read: Counts, parts: dict[str, Tables], config: dict[str, Any], inputs: list[Path | str]
) -> Contents:
    contents = Contents(
        f"R in {read.name}" if read.name != "DataFrame" else "R over time",
        "How many people does each case infect, day by day, and what counts follow?",
        config,
        [
            "The generation time and the delay are taken as known. R depends on the first, "
            "and its dates on the second.",
            "Infections are those that are eventually counted. A change in testing looks "
            "like a change in R.",
            "The forecast knows nothing of coming measures, or of immunity building up.",
        ],
        inputs=inputs,
    )
    if len(parts) > _MOST_FIGURES:
        contents.caveats.append(
            f"Only the first {_MOST_FIGURES} groups are drawn. The tables hold them all."
        )
    for number, (group, own) in enumerate(list(parts.items())[:_MOST_FIGURES], 1):
        contents.tables |= {f"{name}_{number}": table for name, table in own.items()}
        contents.draw(
            f"rt_{number}" if len(parts) > 1 else "rt",
            partial(_figure, number=number, title=group if read.grouped else ""),
            f"{group}: "
            * (read.grouped)
            + "Counts with their forecast, infections by day of infection, and R. Shaded days "
            "rest partly or wholly on the prior.",
            "Three panels over time: counts and a forecast, infections, and R.",
        )
    return contents


def _figure(tables: Tables, number: int, title: str) -> Any:
    from epitide.analyses.rt.figure import overview

    names = ("counts", "forecast", "infections", "rt")
    return overview({name: tables[f"{name}_{number}"] for name in names}, title)
