"""Daily counts as a surveillance system would give them, with its faults.

It tests `epitide rt`, so it shares no code with the models: infections are whole numbers, each day
has its own R, and each case has its own delay.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from epitide.arrays import Array

GENERATION_TIME, DELAY = (5.0, 2.0), (6.0, 3.0)
FAULTS = ("backlog", "holiday", "late_reports", "zero_then_catch_up", "turns_weekly")
_BURN_IN, _LONGEST, AHEAD = 40, 40, 14  # days


@dataclass(frozen=True)
class Epidemic:
    """Both series go on for two weeks after the `days` that have been reported."""

    r: pd.Series
    clean: pd.Series
    days: int

    @property
    def reported(self) -> pd.Series:
        return self.clean.iloc[: self.days].copy()


@dataclass(frozen=True)
class Faulty:
    counts: pd.Series
    dates: pd.DatetimeIndex  # those that were changed
    known: dict[str, Any] = field(default_factory=dict)  # what a user could tell `estimate_rt`


def simulate(
    r: Array,
    level: float,
    rng: np.random.Generator,
    *,
    noise: float = 0.07,
    weekdays: float = 0.2,
    detected: float = 1.0,
    start: str = "2024-01-08",
    generation_time: tuple[float, float] = GENERATION_TIME,
    delay: tuple[float, float] = DELAY,
    dispersion: float | None = None,
    cluster: tuple[int, int] = (0, 0),
) -> Epidemic:
    """An epidemic with this R on each day, and about `level` cases a day at its start.

    Offspring are Poisson, or negative binomial with this `dispersion`. A `cluster` is a day, and
    the people who are infected at one event on it.
    """
    path, kernel = np.pad(r, (_BURN_IN, 0), "edge"), _rounded(*generation_time)
    due = np.zeros(len(path) + _LONGEST + 1)
    due[:5] = level / detected / r[0] ** (_BURN_IN / generation_time[0])
    detections = np.zeros(len(due))
    for day, today in enumerate(path):
        new = rng.poisson(today * due[day]) + cluster[1] * (day == _BURN_IN + cluster[0])
        infectious = rng.gamma(new * dispersion, 1 / dispersion) if dispersion else new
        due[day + 1 : day + 1 + _LONGEST] += infectious * kernel[1:]
        delays = rng.multinomial(rng.binomial(new, detected), _rounded(*delay))
        detections[day : day + 1 + _LONGEST] += delays
    pattern = np.exp(weekdays * np.array([1, 0.6, 0.4, 0.2, 0, -0.8, -1.4]))
    dates = pd.date_range(start, periods=len(r))
    factor = (pattern / pattern.mean())[dates.day_of_week] * rng.gamma(noise**-2, noise**2, len(r))
    counts = np.floor(detections[_BURN_IN : len(path)] * factor + rng.random(len(r)))
    return Epidemic(pd.Series(r, dates), pd.Series(counts, dates, name="cases"), len(r) - AHEAD)


def random_epidemic(shape: str, rng: np.random.Generator, days: int = 84) -> Epidemic:
    """R is a `smooth` wave or takes one to three `steps`, which may come in the last days or later.

    It is drawn again until every week has from 5 to 50,000 cases a day.
    """
    time = np.arange(days + AHEAD)
    while True:
        if shape == "smooth":
            wave = np.sin(2 * np.pi * (time / rng.uniform(50, 130) + rng.random()))
            r = np.exp(rng.uniform(-0.05, 0.08) + rng.uniform(0.1, 0.3) * wave)
        else:
            changes = np.sort(rng.uniform(10, len(time), rng.integers(1, 4)))
            r = rng.uniform(0.7, 1.35, 4)[np.searchsorted(changes, time)]
        epidemic = simulate(
            r,
            np.exp(rng.uniform(np.log(20), np.log(1500))),
            rng,
            noise=rng.uniform(0.03, 0.15),
            weekdays=rng.uniform(0, 0.3),
            detected=rng.uniform(0.3, 1),
            start=str(np.datetime64("2024-01-01") + rng.integers(7)),
        )
        if epidemic.clean.rolling(7).mean().dropna().between(5, 50_000).all():
            return epidemic


def with_fault(epidemic: Epidemic, fault: str, rng: np.random.Generator) -> Faulty:
    """The reported counts with one of `FAULTS`, of a random size and on random recent days."""
    counts, known = epidemic.reported, dict[str, Any]()
    values, days = counts.to_numpy(int).copy(), epidemic.days
    if fault == "backlog":
        values[days - rng.integers(1, 15)] += round(rng.uniform(3, 15) * values[-21:].mean())
    elif fault == "holiday":
        end = days - rng.choice([0, 0, 1, 3, 7])
        closed = slice(end - rng.integers(2, 6), end)
        values[closed] = rng.binomial(values[closed], rng.uniform(0.1, 0.45))
        known["holidays"] = list(counts.index[closed])
    elif fault == "late_reports":
        mean = round(rng.uniform(1.5, 5), 1)
        known["truncation"] = (mean, round(mean * rng.uniform(0.5, 0.9), 1))
        so_far = gamma(*known["truncation"]).cdf(np.arange(days)[::-1] + 0.5)
        values = rng.binomial(values, so_far)
    else:
        if fault == "turns_weekly":
            since = np.arange(days) - rng.integers(days // 3, days - 15)
            silent = (since >= 0) & (since % 7 != 6)
        else:
            silent = np.zeros(days, bool)
            for first in rng.choice(np.arange(3, days), 5):
                silent[first : first + rng.integers(1, 4)] = True
        reported_on = np.minimum.accumulate(np.where(silent, days, np.arange(days))[::-1])[::-1]
        values = np.bincount(reported_on, values, days + 1)[:days]
    changed = counts.index[values != counts.to_numpy()]
    return Faulty(pd.Series(values, counts.index, name="cases"), pd.DatetimeIndex(changed), known)


def gamma(mean: float, sd: float) -> Any:
    return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)


@cache
def _rounded(mean: float, sd: float) -> Array:
    weights = np.diff(gamma(mean, sd).cdf(np.arange(_LONGEST + 1) + 0.5), prepend=0)
    return weights / weights.sum()
