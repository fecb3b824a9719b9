"""How right `epitide rt` is on simulated epidemics, beside the plain random walk."""

from typing import Any

import numpy as np
import pandas as pd

import epitide
from benchmarks import log
from benchmarks.epidemics import surveillance
from benchmarks.epidemics.surveillance import DELAY, FAULTS, GENERATION_TIME, Epidemic
from epitide.analyses import workers
from epitide.checks.scores import interval_score
from epitide.machine import usable_cores

_EPIDEMICS, _SEED = 100, 2  # the priors were chosen on those of seed 1
_UNSEEN = 28  # a step in so many last days of R has not shown yet, or is still to come


def measure() -> pd.DataFrame:
    """A row for each kind of epidemic and method, of means over the epidemics."""
    rows = []
    for found in workers.each(_scores, range(_EPIDEMICS), usable_cores()):
        if isinstance(found, Exception):
            raise found
        rows += found
        log.info("%d of %d epidemics", len(rows) // 3, _EPIDEMICS)
    table = pd.DataFrame(rows)
    clean, steps = ~table.subject.isin(FAULTS), table.subject.str.startswith("steps")
    kinds = {"steps": table[steps], "clean": table[clean], "faulty": table[~clean], "all": table}
    table = pd.concat([table, *(each.assign(subject=name) for name, each in kinds.items())])
    grouped = table.groupby(["subject", "variant"])
    return grouped.mean().assign(epidemics=grouped.size(), data="simulated").reset_index()


def _scores(number: int) -> list[dict[str, Any]]:
    rng, shape = np.random.default_rng([_SEED, 1000 + number]), ("smooth", "steps")[number % 2]
    epidemic, fault = surveillance.random_epidemic(shape, rng), FAULTS[number % len(FAULTS)]
    if shape == "steps":
        shape += "_late" if epidemic.r[-_UNSEEN:].nunique() > 1 else "_early"
    runs = [
        (shape, "nuts", epidemic.reported),
        (shape, "walk", epidemic.reported),
        (fault, "nuts", surveillance.with_fault(epidemic, fault, rng).counts),
    ]
    return [
        {"subject": subject, "variant": method} | _scored(epidemic, counts, method)
        for subject, method, counts in runs
    ]


def _scored(epidemic: Epidemic, counts: pd.Series, method: str) -> dict[str, Any]:
    """The forecast's score is relative to the counts, so that large epidemics do not dominate."""
    tables = epitide.estimate_rt(
        counts.rename_axis("date"), GENERATION_TIME, DELAY, method=method, cumulative=False, cores=1
    ).tables
    week, ahead, latest = tables["rt"].tail(7), tables["forecast"], tables["overview"].iloc[0]
    r, later = epidemic.r[week.date].to_numpy(), epidemic.clean[ahead.date].to_numpy()
    return {
        "covered": float(latest.lower <= epidemic.r[latest.date] <= latest.upper),
        "r_score": interval_score(week.lower, week.upper, r).mean(),
        "forecast_score": interval_score(ahead.lower, ahead.upper, later).mean() / later.mean(),
        "forecast_covered": ((ahead.lower <= later) & (later <= ahead.upper)).mean(),
        "warned": float(len(tables["warnings"]) > 0),
        "converged": float(latest.status == "converged"),
    }
