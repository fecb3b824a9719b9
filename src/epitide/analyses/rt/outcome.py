"""The tables and sentences that follow from one region's fit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt import cautions
from epitide.analyses.rt.job import Job, ahead, asked_for, fitted
from epitide.analyses.rt.methods import METHODS
from epitide.analyses.rt.schedule import Schedule
from epitide.checks.summaries import pooled, summarise
from epitide.estimators.growth import growth_rate
from epitide.models.monitor.data import PREFIXES
from epitide.models.monitor.settings import Monitor
from epitide.parts.delays import delayed, mean_delay
from epitide.reader.dates import MONTH
from epitide.tables import Tables

_BASIS = {"data": "", "partial": ", partly supported by data", "prior": ", resting on the prior"}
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
    tables = _estimates(fit, job) | _forecasts(fit, job, spec)
    tables["warnings"] = cautions.found_in(fit, faults, getattr(spec, "screen", False))
    for stream, prefix in PREFIXES.items():
        if f"{prefix}count" in data:
            tables[f"{prefix}counts"] = _fitted(fit, job.region.tables[stream], prefix).assign(
                fit=name, status=fit.attrs["status"]
            )
    latest = _latest(fit, tables["rt"], job.shift)
    overview = latest | _outlook(tables, data) | {"status": fit.attrs["status"]}
    faulty = fit.attrs["faults"]
    ending = f"The fit has NOT converged ({faulty})." if faulty else method.success
    warnings = cautions.sentences(tables["warnings"], job.secondary)
    kept = _thinned(fit, job.most_bytes) if isinstance(spec, Monitor) else fit
    return Outcome(kept, tables, f"{_sentence(latest)} {ending}", warnings, overview)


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


def _forecasts(fit: xr.DataTree, job: Job, spec: Any) -> Tables:
    """Weekly counts are dated as the user's are, and weekly totals of daily ones by their end."""
    forecasts, next_days = ahead(fit, job, spec)
    tables = {"next_days": summarise(next_days.sum("date"), days=next_days.sizes["date"])}
    for stream, each in forecasts.items():
        series = job.region.tables[stream]
        dates = each.draws.indexes["date"] - (series.last_date - series.date).iloc[-1]
        if job.step == MONTH:
            dates = each.draws.indexes["date"] - pd.offsets.MonthBegin()
        tables[f"{PREFIXES[stream]}forecast"] = summarise(each.draws).assign(
            date=dates, step=each.step
        )
    if job.hubverse:
        schedule = job.schedule or Schedule(fit.constant_data.indexes["date"][-1])
        wanted = [asked_for(forecasts["cases"], schedule)] if schedule.hub else forecasts.values()
        tables["forecast_hubverse"] = pd.concat(
            [each.for_hubs(schedule.reference, schedule.zero) for each in wanted], ignore_index=True
        )
    return tables


def _fitted(fit: xr.DataTree, series: pd.DataFrame, prefix: str) -> pd.DataFrame:
    """The user's counts beside the model's. One that took in earlier zeros is spread over them."""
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
    table = table.assign(taken=np.where(used, spread, np.nan), treated=(part < 1) | ~used)
    table["holiday"] = series.last_date.isin(data.indexes.get("holiday", [])) & (covers[row] == 1)
    if "posterior_predictive" not in fit:
        return table
    predicted = fit.posterior_predictive[f"{prefix}count"] + data.get(f"{prefix}imported", 0)
    bands = summarise(predicted).select_dtypes("float").iloc[row].mul(part, axis="index")
    return pd.concat([table, bands.set_axis(table.index)], axis="columns")


def _latest(fit: xr.DataTree, rt: pd.DataFrame, shift: int) -> dict[str, Any]:
    """R on the last day that the data support, at least in part."""
    informed = rt[rt.support != "prior"]
    row = (informed if len(informed) else rt).iloc[-1]
    draws = pooled(fit.posterior["r"].sel(r_date=row.date + pd.Timedelta(days=shift)))
    if "generation_time_mean" in fit.posterior:
        mean, sd = (pooled(fit.posterior[f"generation_time_{key}"]) for key in ("mean", "sd"))
        spread = (sd / mean) ** 2
        rates = np.quantile((draws**spread - 1) / (spread * mean), [0.5, 0.025, 0.975])
    else:
        weights = fit.constant_data["generation_time"].to_numpy()
        rates = growth_rate(row[["median", "lower", "upper"]].to_numpy(float), weights)
    found = row[["date", "median", "lower", "upper", "support"]].to_dict()
    return {str(k): each for k, each in found.items()} | {
        "chance_of_growth": float((draws > 1).mean()),
        "rates": rates,
    }


def _outlook(tables: Tables, data: xr.Dataset) -> dict[str, Any]:
    """The coming week's total beside the last one's, and the warnings about the last four.

    The last is the model's too, since the counts of those days may be missing or incomplete.
    """
    ahead, last = tables.pop("next_days").iloc[0], data.indexes["date"][-1]
    days, infections = int(ahead.days), tables["infections"]["median"].to_numpy()
    due = delayed(infections, data.delay[0].to_numpy()) + float(data.get("imported_rate", 0))
    recent = tables["warnings"].last_date > last - pd.Timedelta(days=28)
    return {
        "last_date": last,
        "days": days,
        "last_total": round(due[-days:].sum()),
        **{f"next_{key}": ahead[key] for key in ("median", "lower", "upper")},
        "warnings": ", ".join(cautions.labels(tables["warnings"][recent])),
        "earlier_warnings": int((~recent).sum()),
    }


def _sentence(latest: dict[str, Any]) -> str:
    rates = latest["rates"]
    pace = "doubling" if rates[0] > 0 else "halving"
    return (
        f"R on {latest['date']:%Y-%m-%d} was {latest['median']:.2f} (95% interval "
        f"{latest['lower']:.2f} to {latest['upper']:.2f}{_BASIS[latest['support']]}). "
        f"Growth rate {rates[0]:+.3f} a day ({rates[1]:+.3f} to {rates[2]:+.3f}), "
        f"{pace} time {np.log(2) / max(abs(rates[0]), 1e-9):.1f} days. "
        f"The chance that R was above 1 is {chance(latest['chance_of_growth'])}."
    )


def chance(share: float) -> str:
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def _thinned(fit: xr.DataTree, most_bytes: float) -> xr.DataTree:
    """Every so many draws, if all would take too much room. The attributes are those of all."""
    most = max(fit.posterior.sizes["draw"] // _FEWEST_STORED, 1)
    if (every := min(math.ceil(fit.nbytes / most_bytes), most)) == 1:
        return fit
    kept = fit.isel(draw=slice(None, None, every), missing_dims="ignore").copy(deep=True)
    kept.attrs["kept_every"] = every
    return kept
