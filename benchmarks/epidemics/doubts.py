"""Counts in which a fault of reporting looks like a real change, or a real change like a fault."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.epidemics.surveillance import AHEAD, Epidemic, gamma, simulate
from epitide.arrays import Array

WEEKLY = ("partial_week", "lagging_week", "testing_weekly", "surge_weekly", "collapse_weekly")
DAILY = ("testing", "cluster", "ended", "superspreading", "surge", "collapse")

_DISEASES = [((3.2, 1.6), (4, 2)), ((4.8, 2.3), (5, 2.5)), ((4.8, 2.3), (7, 4)), ((3, 1.5), (2, 1))]


@dataclass(frozen=True)
class Case:
    counts: pd.Series  # as reported; weekly totals are dated by their first day
    r: pd.Series
    next_week: float  # the total that is counted in the end, under the latest rules
    generation_time: tuple[float, float]
    delay: tuple[float, float]


def case(kind: str, rng: np.random.Generator) -> Case:
    """One of `WEEKLY` or `DAILY`, or a `smooth` wave, on random dates and of a random size."""
    weekly = kind in WEEKLY or kind.endswith("_weekly")
    generation_time, delay = _DISEASES[rng.integers(len(_DISEASES))]
    days = 7 * int(rng.integers(12, 20) if weekly else rng.integers(8, 12))
    time, generations = np.arange(days + AHEAD), days / generation_time[0]
    r = np.full(len(time), np.exp(rng.uniform(-1.5, 3) / generations))
    level, more = np.exp(rng.uniform(np.log(30), np.log(600))), dict[str, Any]()
    if kind.startswith("smooth"):
        wave = np.sin(2 * np.pi * (time / rng.uniform(70, 160) + rng.random()))
        r = np.exp(generation_time[0] * rng.uniform(0.015, 0.045) * wave)
    elif kind.startswith(("surge", "collapse")):
        factor = rng.uniform(1.3, 1.7) if kind.startswith("surge") else rng.uniform(0.45, 0.75)
        r[days - round(delay[0]) - rng.integers(7, 22) :] *= factor
    elif kind == "cluster":
        r[:], level = rng.uniform(0.95, 1.05), rng.uniform(8, 40)
        day = days - round(delay[0]) - int(rng.integers(2, 15))
        more["cluster"] = day, round(level * rng.uniform(6, 16))
    elif kind == "superspreading":
        r[:], level, more["dispersion"] = 1, rng.uniform(15, 80), rng.uniform(0.08, 0.3)
    elif kind == "ended":
        growing = int(rng.integers(14, 28))
        days = growing + round(delay[0] + 3 * delay[1]) + int(rng.integers(10, 25))
        peak, rate = np.exp(rng.uniform(np.log(20), np.log(200))), rng.uniform(0.08, 0.2)
        time, level = np.arange(days + AHEAD), peak * np.exp(-rate * growing)
        r = np.where(time < growing, np.exp(0.9 * rate * generation_time[0]), 0)
        r[0] = 1  # as it was before the first day
    start = str(
        np.datetime64("2023-01-02") + 7 * rng.integers(100) + rng.integers(7) * (not weekly)
    )
    more |= {"generation_time": generation_time, "delay": delay}
    noise = rng.uniform(0.03, 0.12)
    epidemic = simulate(r, level, rng, noise=noise, start=start, **more)
    if epidemic.reported[-28:].sum() < 100 * (kind != "ended") or epidemic.reported.sum() < 100:
        return case(kind, rng)
    final, reported = _distorted(kind, epidemic, rng)
    counts = pd.Series(reported, epidemic.reported.index.rename("date"), name="cases")
    counts = counts.resample("7D").sum() if weekly else counts
    return Case(counts, epidemic.r, float(final[days : days + 7].sum()), generation_time, delay)


def shared_jump(rng: np.random.Generator, regions: int = 8) -> list[Case]:
    """Weekly counts of regions with one wave, whose reporting changed in the same week."""
    generation_time, delay = _DISEASES[rng.integers(len(_DISEASES))]
    days, ago = 7 * int(rng.integers(16, 26)), 7 * int(rng.integers(1, 4))
    time, found = np.arange(days + AHEAD), []
    wave = np.sin(2 * np.pi * (time / rng.uniform(120, 200) + rng.random()))
    factor = rng.uniform(1.5, 2) ** rng.choice([-1, 1])
    shares = np.where(time < days - ago, 1, factor) / max(factor, 1)
    for _ in range(regions):
        r = np.exp(generation_time[0] * (0.015 * wave + rng.normal(0, 0.003)))
        level = np.exp(rng.uniform(np.log(20), np.log(400)))
        epidemic = simulate(r, level, rng, generation_time=generation_time, delay=delay)
        final = rng.binomial(epidemic.clean.to_numpy(int), shares)
        counts = pd.Series(final[:days], epidemic.reported.index.rename("date"), name="cases")
        outcome = float(final[days : days + 7].sum())
        found.append(Case(counts.resample("7D").sum(), epidemic.r, outcome, generation_time, delay))
    return found


def _distorted(kind: str, epidemic: Epidemic, rng: np.random.Generator) -> tuple[Array, Array]:
    """The daily counts in the end, and as they stand."""
    final, days = epidemic.clean.to_numpy(int), epidemic.days
    ages = np.arange(days)[::-1]
    if kind.startswith("testing"):
        ago = 7 * rng.integers(1, 5) if kind in WEEKLY else rng.integers(3, 29)
        factor = rng.uniform(1.6, 3) ** rng.choice([-1, 1])
        shares = np.where(np.arange(len(final)) < days - ago, 1, factor) / max(factor, 1)
        final = rng.binomial(final, shares)
    if kind == "partial_week":
        return final, final[:days] * (ages >= rng.integers(1, 6))
    if kind == "lagging_week":
        mean = rng.uniform(2, 5)
        return final, rng.binomial(final[:days], gamma(mean, 0.7 * mean).cdf(ages + 0.5))
    return final, final[:days]
