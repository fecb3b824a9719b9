"""Estimates of R0 with their assumptions and warnings in words."""

import math
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.estimators.censored_growth import fit_censored_growth
from epitide.estimators.early_growth import Growth, estimate_from_growth, fit_growth
from epitide.estimators.final_size import estimate_from_final_size
from epitide.estimators.growth_phase import (
    Counts,
    above_background,
    steady_part,
    with_chance_transmission,
)
from epitide.estimators.reproduction import R0Estimate
from epitide.models.censoring import is_hidden, with_middles

type Answer = dict[str, Any]  # what --json prints


def from_final_size(
    infected: int, population: int, immune: float, efficacy: float, cv: float
) -> Answer:
    estimate = estimate_from_final_size(infected, population, immune, efficacy, cv)
    assumptions = (
        "one major outbreak that ran its course without prevention, homogeneous mixing, "
        f"{100 * immune:g}% immune beforehand, "
        f"an infectious period with cv {cv:g}"
    )
    answer = _answer(estimate, assumptions, efficacy)
    if estimate.r0_lower * (1 - immune) <= 1:
        answer["warnings"].append(
            "So few infections may be a minor outbreak, to which this method does not apply."
        )
    return answer


def between(series: pd.DataFrame, start: date, end: date) -> pd.DataFrame:
    """The known counts whose days all lie from `start` to `end`."""
    inside = (series["first_date"].dt.date >= start) & (series["last_date"].dt.date <= end)
    series = with_middles(series[inside]).dropna(subset="count")
    if len(series) < 3:
        raise InputError(
            f"A growth rate needs three counts and the period has {len(series)}; "
            "widen --start and --end, or give a longer series."
        )
    return series


def from_growth(
    series: pd.DataFrame, mean: float, sd: float, efficacy: float, *, to_the_end: bool = False
) -> Answer:
    """Of the days before growth slows, unless the user has asked for them all, `to_the_end`."""
    fit, background = _growth(series)
    shown = series[~np.asarray(is_hidden(series))]
    steady = steady_part(_timed(shown)) if fit.lower > 0 else len(shown)
    slows, cut = steady < len(shown), shown["last_date"].iloc[steady - 1].date()
    if slows and not to_the_end:
        fit, background = _growth(series := series[series["last_date"].dt.date <= cut])
    fit = with_chance_transmission(
        fit, _timed(series), ~np.asarray(is_hidden(series)), background, mean
    )
    start, end = series["first_date"].min(), series["last_date"].max()
    period = f"from {start.date()} to {end.date()}"
    if fit.lower <= 0:
        raise InputError(
            f"The counts do not clearly grow {period} (rate {fit.rate:.3f} a day, 95% interval "
            f"{fit.lower:.3f} to {fit.upper:.3f}); choose the early rise with --start and --end."
        )
    above = f"above {background:.2g} sporadic cases a day, " * bool(background)
    assumptions = (
        f"exponential growth {period} {above}with steady reporting and no immunity or prevention, "
        f"a gamma generation time known to have mean {mean:g} and sd {sd:g} days"
    )
    answer = _answer(estimate_from_growth(fit, mean, sd, efficacy), assumptions, efficacy)
    if slows:
        answer["warnings"].append(
            f"Growth slows after {cut}, so R0 is probably higher; drop --end to stop there."
            if to_the_end
            else f"Growth slows after {cut}, so the later counts were left out; --end changes that."
        )
    return answer | {
        "growth_rate": fit.rate,
        "growth_rate_lower": fit.lower,
        "growth_rate_upper": fit.upper,
        "doubling_time": math.log(2) / fit.rate,
        "start": str(start.date()),
        "end": str(end.date()),
    }


def _timed(series: pd.DataFrame) -> Counts:
    first, last = (
        (series[edge] - series["first_date"].min()).dt.days.to_numpy()
        for edge in ("first_date", "last_date")
    )
    return Counts(series["count"].to_numpy(), first, last)


def _growth(series: pd.DataFrame) -> tuple[Growth, float]:
    """With the daily cases beneath it, unless hidden counts could pass for those."""
    timed = _timed(series)
    if is_hidden(series).any():
        bounds = series.lower.to_numpy(), series.upper.to_numpy()
        return fit_censored_growth(*bounds, timed.first, timed.last), 0
    plain = fit_growth(timed.counts, timed.first, timed.last)
    return above_background(timed) or (plain, 0)


def _answer(estimate: R0Estimate, assumptions: str, efficacy: float) -> Answer:
    unreachable = "The critical coverage exceeds 100%: this vaccine alone cannot stop spread."
    return asdict(estimate) | {
        "assumptions": f"Assumes {assumptions}, and a vaccine of {100 * efficacy:g}% efficacy.",
        "warnings": [unreachable] if estimate.critical_coverage > 1 else [],
    }
