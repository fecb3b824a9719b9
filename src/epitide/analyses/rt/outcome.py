"""The tables and sentences that follow from one region's fit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt import cautions, headline
from epitide.analyses.rt.ahead import Ahead, ahead
from epitide.analyses.rt.job import Job, fitted
from epitide.analyses.rt.methods import METHODS
from epitide.checks.summaries import summarise
from epitide.models.monitor.data import PREFIXES
from epitide.models.monitor.settings import Monitor
from epitide.parts.delays import delayed, mean_delay
from epitide.reader.steps import MONTH
from epitide.tables import Tables

_COMPLETE, _HARDLY_BEGUN = 0.98, 0.1  # shares of a count that have been reported
_FEWEST_STORED = 25  # draws a chain


@dataclass(frozen=True)
class Outcome:
    fit: xr.DataTree
    tables: Tables
    finding: str
    warnings: list[str]
    overview: dict[str, Any]


def outcome_of(job: Job) -> Outcome:
    method, name = METHODS[job.method], job.region.name
    fit, spec, faults = fitted(job)
    data = fit.constant_data.to_dataset()
    coming, found = ahead(fit, job, spec), cautions.found_in(fit, faults)
    tables = _estimates(fit, job) | _forecasts(coming, job) | {"warnings": cautions.table(found)}
    for stream, prefix in PREFIXES.items():
        if f"{prefix}count" in data:
            tables[f"{prefix}counts"] = _fitted(fit, job.region.tables[stream], prefix).assign(
                fit=name, status=fit.attrs["status"]
            )
    latest = headline.latest(fit, tables["rt"], job.shift)
    overview = latest | _outlook(coming, tables, data) | {"status": fit.attrs["status"]}
    faulty = fit.attrs["faults"]
    ending = f"The fit has NOT converged ({faulty})." if faulty else method.success
    warnings = cautions.sentences(found, job.secondary)
    kept = _thinned(fit, job.most_bytes) if isinstance(spec, Monitor) else fit
    return Outcome(kept, tables, f"{headline.sentences(latest, data)} {ending}", warnings, overview)


def _estimates(fit: xr.DataTree, job: Job) -> Tables:
    """R and infections, from a mean delay before the first count."""
    data, infections = fit.constant_data.to_dataset(), summarise(fit.posterior["infections"])
    support = METHODS[job.method].support(data, infections["median"].to_numpy())
    labels = infections[["date"]].assign(support=support)
    earlier = int(data.covers[0]) - 1 + round(mean_delay(data.delay[0].to_numpy()))

    def dated(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table.date >= data.indexes["report_date"][0] - pd.Timedelta(days=earlier)]
        return table.merge(labels).assign(
            date=lambda each: each.date - pd.Timedelta(days=job.shift)
        )

    return {"rt": dated(summarise(fit.posterior["r"])), "infections": dated(infections)}


def _forecasts(coming: Ahead, job: Job) -> Tables:
    """Weekly counts are dated as the user's are, and weekly totals of daily ones by their end."""
    tables, schedule = {}, coming.schedule
    for stream, each in coming.streams.items():
        series = job.region.tables[stream]
        dates = each.draws.indexes["date"] - (series.last_date - series.date).iloc[-1]
        if job.step == MONTH:
            dates = each.draws.indexes["date"] - pd.offsets.MonthBegin()
        tables[f"{PREFIXES[stream]}forecast"] = summarise(each.draws).assign(
            date=dates, step=each.step
        )
    if job.hubverse:
        wanted = map(coming.asked_for, ["cases"] if schedule.hub else coming.streams)
        tables["forecast_hubverse"] = pd.concat(
            [each.for_hubs(schedule.reference, schedule.zero) for each in wanted], ignore_index=True
        )
    return tables


def _fitted(fit: xr.DataTree, series: pd.DataFrame, prefix: str) -> pd.DataFrame:
    """The user's counts beside the model's. One that took in earlier zeros is spread over them.

    The model's are as if all were reported, and so is the `completed` count.
    """
    data = fit.constant_data.to_dataset()
    last = data.indexes[f"{prefix}report_date"]
    covers = data[f"{prefix}covers"].to_numpy()
    series = series[series.last_date > last[0] - pd.Timedelta(days=int(covers[0]))]
    series = series[series.last_date <= last[-1]].dropna(subset="count")
    table = series[["date", "last_date", "count"]].rename(columns={"count": "observed"})
    if "lower" in series:
        table = table.assign(least=series.lower, most=series.upper)
    row = last.searchsorted(series.last_date)
    part = ((series.last_date - series.first_date).dt.days + 1).to_numpy() / covers[row]
    used = np.asarray(data.get(f"{prefix}used", np.ones(len(last))))[row] > 0
    spread = np.where(part < 1, data[f"{prefix}count"].to_numpy()[row] * part, table.observed)
    share = np.asarray(data.get(f"{prefix}share", np.ones(len(last))))[row]
    table = table.assign(taken=np.where(used, spread / share, np.nan), treated=(part < 1) | ~used)
    table["completed"] = (table.observed / share).where(share < _COMPLETE)
    table["holiday"] = series.last_date.isin(data.indexes.get("holiday", [])) & (covers[row] == 1)
    if "posterior_predictive" not in fit:
        return table
    predicted = fit.posterior_predictive[f"{prefix}count"] + data.get(f"{prefix}imported", 0)
    factor = np.where(share > _HARDLY_BEGUN, part / share, np.nan)
    bands = summarise(predicted).select_dtypes("float").iloc[row].mul(factor, axis="index")
    return pd.concat([table, bands.set_axis(table.index)], axis="columns")


def _outlook(coming: Ahead, tables: Tables, data: xr.Dataset) -> dict[str, Any]:
    """The coming week's total beside the last one's, and the warnings about the last four.

    The last is the model's too, since the counts of those days may be missing or incomplete.
    """
    (total, first, end), last = coming.next_total(), data.indexes["date"][-1]
    days, infections = (end - first).days + 1, tables["infections"]["median"].to_numpy()
    due = delayed(infections, data.delay[0].to_numpy()) + float(data.get("imported_rate", 0))
    warnings, limits = tables["warnings"], summarise(total).iloc[0]
    recent = warnings.last_date > last - pd.Timedelta(days=28)
    return {
        "last_date": last,
        "days": days,
        "last_total": round(due[-days:].sum()),
        "next_first_date": first,
        "next_last_date": end,
        **{f"next_{key}": limits[key] for key in ("median", "lower", "upper")},
        "warnings": ", ".join(cautions.labels(warnings[recent])),
        "earlier_warnings": int((~recent).sum()),
    }


def _thinned(fit: xr.DataTree, most_bytes: float) -> xr.DataTree:
    """Every so many draws, if all would take too much room. The attributes are those of all."""
    most = max(fit.posterior.sizes["draw"] // _FEWEST_STORED, 1)
    if (every := min(math.ceil(fit.nbytes / most_bytes), most)) == 1:
        return fit
    kept = fit.isel(draw=slice(None, None, every), missing_dims="ignore").copy(deep=True)
    kept.attrs["kept_every"] = every
    return kept
