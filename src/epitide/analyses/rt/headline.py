"""The latest R, as numbers and in words."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import pooled
from epitide.estimators.growth import growth_rate
from epitide.parts.delays import mean_delay

_BASIS = {"data": "", "partial": ", partly supported by data", "prior": ", resting on the prior"}
_LATEST = 7  # days
_QUIET = 2  # generation times without a case, which are worth a mention


def latest(fit: xr.DataTree, rt: pd.DataFrame, shift: int) -> dict[str, Any]:
    """R on the last day that the data support, if that is in the last week, or else on the last."""
    informed = rt.tail(_LATEST).query("support != 'prior'")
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


def sentences(latest: dict[str, Any], data: xr.Dataset) -> str:
    """A doubling time has no upper limit unless growth is likely, and is then left out."""
    rates, pace = latest["rates"], ""
    if rates[1] * rates[2] > 0:
        middle, *limits = np.log(2) / np.abs(rates)
        pace = (
            f", {'doubling' if rates[0] > 0 else 'halving'} time {middle:.1f} days "
            f"({min(limits):.1f} to {max(limits):.1f})"
        )
    return (
        f"{_quiet(data)}R on {latest['date']:%Y-%m-%d} was {latest['median']:.2f} (95% interval "
        f"{latest['lower']:.2f} to {latest['upper']:.2f}{_BASIS[latest['support']]}). "
        f"Growth rate {rates[0]:+.3f} a day ({rates[1]:+.3f} to {rates[2]:+.3f}){pace}. "
        f"The chance that R was above 1 is {chance(latest['chance_of_growth'])}."
    )


def chance(share: float) -> str:
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def _quiet(data: xr.Dataset) -> str:
    """An outbreak that has ended has no R to speak of, so that comes first."""
    dates, counts = data.indexes["report_date"], data.get("count_upper", data["count"]).fillna(0)
    cases = dates[(counts + data["count"]).to_numpy() > 0]
    if not len(cases) or not np.ravel(data.get("used", 1))[-1]:
        return ""
    days = (dates[-1] - cases[-1]).days
    long = days >= max(_QUIET * mean_delay(data.generation_time.to_numpy()), _LATEST)
    return f"No case has been counted for {days} days, so the outbreak may be over. " * bool(long)
