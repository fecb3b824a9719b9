"""The project's speed targets, beside what was measured."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from epitide.inference.settings import Criteria

_KEYS = {
    "speed": ["model", "implementation"],
    "sampling": ["model", "implementation"],
    **{name: ["subject", "variant"] for name in ("scaling", "monitoring", "accuracy", "doubts")},
}


@dataclass(frozen=True)
class Cell:
    section: str
    row: tuple[str, str]
    column: str


@dataclass(frozen=True)
class Target:
    """A bound on a measurement, or on its ratio to another."""

    statement: str
    value: Cell
    per: Cell | float
    at_least: float | None = None
    at_most: float | None = None


def _gradient(model: str, peer: str, times: float) -> Target:
    theirs, ours = (Cell("speed", (model, name), "gradient_seconds") for name in (peer, "epitide"))
    return Target(f"{model}: gradient, times faster than {peer}", theirs, ours, at_least=times)


def _multistep(solver: str, times: float) -> Target:
    slow, heun = (
        Cell("speed", ("geneva", name), "gradient_seconds") for name in (solver, "epitide")
    )
    return Target(f"geneva: gradient with {solver}, over Heun's", slow, heun, at_most=times)


def _sampling(model: str, times: float) -> Iterator[Target]:
    """The target is set against `stan`. The second row is a harder test with the same bound."""
    ours = Cell("sampling", (model, "epitide"), "ess_per_second")
    for peer in ("stan", "stan_given_metric"):
        theirs = Cell("sampling", (model, peer), "ess_per_second")
        yield Target(f"{model}: ESS a CPU second, times {peer}'s", ours, theirs, at_least=times)


def _growth(subject: str, unit: str, **times: float) -> Iterator[Target]:
    for cost, most in times.items():
        column = {"time": "cpu_seconds", "memory": "peak_bytes"}[cost]
        large, base = (Cell("scaling", (subject, size), column) for size in ("tenfold", "base"))
        statement = f"{subject.replace('_', ' ')}: {cost} at ten times the {unit}"
        yield Target(statement, large, base, at_most=most)


def _monitoring() -> Iterator[Target]:
    def pooled(variant: str, column: str = "seconds") -> Cell:
        return Cell("monitoring", ("rt_pooled", variant), column)

    def scored(subject: str, column: str, method: str = "nuts") -> Cell:
        return Cell("accuracy", (subject, method), column)

    fit = Cell("monitoring", ("rt_fit", "base"), "cpu_seconds")
    yield Target("rt: CPU seconds to converge on 84 days", fit, 1, at_most=2)
    yield Target("rt: seconds for 52 pooled regions", pooled("all"), 1, at_most=60)
    yield Target("rt: GB for 52 pooled regions", pooled("all", "peak_bytes"), 1e9, at_most=2)
    for cost, column in (("time", "seconds"), ("memory", "peak_bytes")):
        sizes = pooled("tenfold", column), pooled("base", column)
        yield Target(f"rt: {cost} at ten times the regions", *sizes, at_most=12)
    for subject in ("clean", "faulty"):
        statement, covered = f"rt, {subject}: coverage of the latest R", scored(subject, "covered")
        yield Target(statement, covered, 1, at_least=0.9)
        yield Target(statement, covered, 1, at_most=0.99)
    for subject, column in product(("smooth", "steps"), ("r_score", "forecast_score")):
        scores = scored(subject, column), scored(subject, column, "walk")
        statement = f"rt, {subject}: {column.replace('_', ' ')}, over the random walk's"
        yield Target(statement, *scores, at_most=0.8)
    yield Target("rt, clean: share that warn", scored("clean", "warned"), 1, at_most=0.05)


TARGETS = (
    Target(
        "geneva: gradient, in evaluations of the density",
        Cell("speed", ("geneva", "epitide"), "gradient_seconds"),
        Cell("speed", ("geneva", "epitide"), "forward_seconds"),
        at_most=4,
    ),
    _gradient("geneva", "pytensor_scan", 10),
    _gradient("geneva", "stan_fixed", 10),
    _gradient("geneva", "stan_adaptive", 50),
    _gradient("geneva", "jax", 3),
    _multistep("adams", 8),
    _multistep("bdf", 15),
    _gradient("greece", "stan_fixed", 10),
    _gradient("greece", "jax", 3),
    _gradient("europe", "stan_fixed", 10),
    *_sampling("geneva", 20),
    *_sampling("greece", 20),
    *_growth("geneva_gradient", "days", time=12, memory=12),
    *_growth("greece_gradient", "days", time=12, memory=12),
    *_growth("switzerland_gradient", "days", time=12, memory=12),
    *_growth("europe_gradient", "regions", time=12),
    *_growth("exact_sweep", "days", time=15),
    *_growth("reader", "rows", time=12, memory=12),
    *_growth("reader_adding_up", "rows", time=12, memory=12),
    *_growth("reader_dates_across", "columns", time=12, memory=12),
    *_growth("reader_dates_across_tall", "rows", time=12, memory=12),
    *_growth("reader_groups_across", "columns", time=12, memory=12),
    *_growth("reader_groups_across_tall", "rows", time=12, memory=12),
    Target(
        "exact sweep: times faster than NumPy",
        Cell("scaling", ("exact_sweep", "numpy"), "cpu_seconds"),
        Cell("scaling", ("exact_sweep", "base"), "cpu_seconds"),
        at_least=30,
    ),
    Target(
        "42-day window: CPU seconds to converge",
        Cell("scaling", ("exact_window", "base"), "cpu_seconds"),
        1,
        at_most=5,
    ),
    Target(
        "geneva fit: peak memory in GB",
        Cell("scaling", ("geneva_fit", "base"), "peak_bytes"),
        1e9,
        at_most=2,
    ),
    *_monitoring(),
)


def judge(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each target, from the tables of those sections that have been measured."""
    rows = {
        (section, key): row
        for section, table in tables.items()
        for key, row in table.set_index(_KEYS[section]).iterrows()
    }
    return pd.DataFrame(_judged(target, rows) for target in TARGETS)


def _judged(target: Target, rows: Mapping[Any, pd.Series]) -> dict[str, Any]:
    notes = []

    def read(cell: Cell | float) -> float:
        if not isinstance(cell, Cell):
            return cell
        row = rows.get((cell.section, cell.row))
        if row is None:
            return np.nan
        notes.extend(_caveats(row))
        return row[cell.column]

    measured = read(target.value) / read(target.per)
    if target.at_most is None:
        rule, bound, met = "at least", target.at_least, measured >= target.at_least
    else:
        rule, bound, met = "at most", target.at_most, measured <= target.at_most
    return {
        "target": target.statement,
        "rule": rule,
        "bound": bound,
        "measured": measured,
        "verdict": "not measured" if np.isnan(measured) else "met" if met else "missed",
        "note": "; ".join(dict.fromkeys(notes)),
    }


def _caveats(row: pd.Series) -> Iterator[str]:
    if row.data == "simulated":
        yield "simulated data"
    if "rhat_max" in row and np.isnan(row.rhat_max):
        yield f"{row.name[1]} ran out of time in warm-up"
    elif "rhat_max" in row and row.rhat_max > Criteria().rhat:
        yield f"{row.name[1]} has R-hat {row.rhat_max:.2f}"
