"""A window of one region's history, as the arrays that the model is built from.

The second stream's arrays and dimensions are named like the first's, after `secondary_`.
"""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks.runs import runs
from epitide.errors import InputError
from epitide.models.censoring import bounds_of
from epitide.models.layouts import COUNTS, Layout
from epitide.models.monitor.history import history_of
from epitide.models.monitor.settings import Monitor
from epitide.models.reports import require_longer_than_delay
from epitide.models.view import View
from epitide.monitoring.baseline import LONGEST_FORECAST, Baseline, baselines
from epitide.monitoring.explanations import CLUSTER, REAL, SHIFT, Explanation, readings
from epitide.monitoring.history import FEWEST_COUNTS, History, daily_rates
from epitide.monitoring.screening import ZEROS, Stream, before
from epitide.parts.calendar import dates_of, day_numbers
from epitide.parts.delays import mean_delay, weights_of
from epitide.parts.knots import between
from epitide.tables import Tables
from epitide.wording import counted

_COLUMNS: Any = {"date": "date", "count": "count"}
TABLES = {
    "cases": Layout(_COLUMNS, COUNTS),
    "imported": Layout(_COLUMNS, required=False),
    "secondary": Layout(_COLUMNS, COUNTS, required=False),
    "holidays": Layout({"date": "date"}, required=False),
}
PREFIXES = {"cases": "", "secondary": "secondary_"}

_FACTORS = 6  # of the baseline's uncertainty; a region's own course takes up the rest
_EXTINCT = 3  # generation times without a case, and at least two weeks
_FEWEST_BELIEVED = 2  # counts that a reading must leave to be fitted
_RECENT = 14  # days


def assemble(tables: Tables, spec: Monitor, view: View) -> xr.Dataset:
    """Under the likeliest reading of any odd counts."""
    start = float(day_numbers(view.start)) if view.start else -np.inf
    history = history_of(tables, spec, view).since(start)
    place, _ = max(readings(history.events), key=lambda reading: reading[1])
    return arranged(history.at(place), spec, start, *baselines([history], spec))


def arranged(
    history: History, spec: Monitor, start: float, baseline: Baseline | None = None
) -> xr.Dataset:
    """The counts whose last day is `start` or later."""
    windows = {
        name: stream.reports[stream.reports.last_day >= start]
        for name, stream in history.streams.items()
    }
    if windows["cases"].empty:
        raise InputError(
            f"{history.source} ends on {str(dates_of(history.last_day))[:10]}, before the period "
            "that is fitted. Give later counts, or a longer --window."
        )
    cases, step = windows["cases"], history.streams["cases"].step
    generation_time, delay = weights_of(spec.generation_time), weights_of(spec.delay)
    given = history.streams["cases"].given.loc[cases.index]
    _refuse_what_cannot_be_fitted(given, mean_delay(delay), history.source)
    if cases.used.sum() < _FEWEST_BELIEVED:
        raise InputError(
            f"{history.source}: nearly all counts in the period that is fitted look like faults of "
            "reporting. Give a longer period or --window, or --no-screen if they are real."
        )
    spacing, first = spec.spacing or (7 if step >= 7 else 5), cases.first_day.min()
    earliest = first - round(mean_delay(delay))
    knots = np.arange(history.last_day, earliest - spacing, -spacing)[::-1]
    later = weights_of(spec.secondary_delay) if "secondary" in windows else [1]
    lead = min(first - len(delay) - len(later) + 2, knots[0] - len(generation_time) + 1)
    days = np.arange(lead, history.last_day + 1)
    holidays = history.calendar.holidays[history.calendar.holidays >= first]
    over = not cases["count"][cases.used].iloc[-ZEROS:].any()
    taken = history.streams["cases"].taken
    clusters = [each for each in taken(CLUSTER) if each.first_day >= knots[0]]
    data = xr.Dataset(
        {
            "generation_time": ("generation_lag", generation_time),
            "delay": (("weekday", "lag"), np.tile(delay, (7, 1))),
            **_arrivals(cases, days, knots[0], generation_time, delay, spec.imports, clusters),
            **(_baseline(baseline, knots, spacing) if baseline else {}),
            **_steps(taken(REAL), days, knots[0], over),
            "spacing": spacing,
            "counted": _counted(history, spec),
        },
        {"date": dates_of(days), "knot": dates_of(knots)},
    )
    if len(holidays):
        data = data.assign_coords(
            holiday=dates_of(holidays[holidays <= days[-1] + LONGEST_FORECAST])
        )
        data["working"] = "weekday", np.array(list(history.calendar.weekmask), np.int8)
    for name, reports in windows.items():
        reports = reports[reports.first_day >= first]
        if name == "secondary":
            data = data.assign(_ratio(reports, cases, history.source))
        data = data.merge(_stream(reports, history.streams[name], PREFIXES[name], spec.period))
    return data


def _refuse_what_cannot_be_fitted(cases: pd.DataFrame, delay: float, source: str) -> None:
    used = cases[cases.used]
    if len(used) < FEWEST_COUNTS:
        raise InputError(
            f"{source} has {counted(len(used), 'usable count')} in the period that is fitted, but "
            f"this model needs {FEWEST_COUNTS}. Give a longer period or --window, or check any "
            "--truncation."
        )
    require_longer_than_delay((used.last_day - used.first_day + 1).sum(), delay, source)


def _counted(history: History, spec: Monitor) -> float:
    """The local cases of the last year, who are taken to be immune."""
    reports = history.streams["cases"].reports
    recent = reports[reports.last_day > history.last_day - 365]
    cases = float((recent["count"] - recent.imported).sum())
    if spec.population and cases > spec.population:
        raise InputError(
            f"{history.source}: its last year has {cases:,.0f} cases, more than its population "
            f"of {spec.population:,.0f}. Give the population in people, not in thousands."
        )
    return cases


def _stream(reports: pd.DataFrame, stream: Stream, prefix: str, period: int) -> xr.Dataset:
    covers = (reports.last_day - reports.first_day + 1).to_numpy()
    steps = (reports.last_day.iloc[-1] - reports.last_day.to_numpy()) // stream.step
    periods = max(round((steps[0] + 1) / period), 1)
    keys = ("count", "imported", "share", "share_sd", "ascertainment")
    columns = {key: reports[key].to_numpy() for key in keys}
    columns |= {"covers": covers, "used": reports.used.to_numpy(np.int8)}
    columns |= {"period_of": periods - 1 - (steps // period).clip(max=periods - 1)}
    date = f"{prefix}report_date"
    variables: dict[str, Any] = {prefix + key: (date, each) for key, each in columns.items()}
    variables |= bounds_of(reports, f"{prefix}count", date, reports.get)
    earlier = [each for each in before(reports, stream.taken(SHIFT)).T if np.ptp(each)]
    variables[f"{prefix}before_shift"] = (date, f"{prefix}shift"), _columns(earlier, len(reports))
    return xr.Dataset(
        variables | {f"{prefix}step": stream.step}, {date: dates_of(reports.last_day)}
    )


def _arrivals(
    cases: pd.DataFrame,
    days: Array,
    first_knot: int,
    generation_time: Array,
    delay: Array,
    imports: float,
    clusters: list[Explanation],
) -> dict[str, Any]:
    """Infectors from outside, and the seeds: the first, each introduction and each cluster."""
    lag, generation = round(mean_delay(delay)), max(round(mean_delay(generation_time)), 1)
    everyone, imported = (
        daily_rates(cases, cases[key] / cases.ascertainment, days) for key in ("count", "imported")
    )
    seen = np.flatnonzero(np.isfinite(everyone))
    at_first, of_late = imported[seen[:_RECENT]].mean(), imported[seen[-_RECENT:]].mean()
    outside = np.interp(np.arange(len(days)) + lag, seen, imported[seen], at_first, of_late)
    local = np.interp(np.arange(len(days)), seen, (everyone - imported)[seen])
    early = local[seen[:7]].mean()
    shapes = [max(early, 0.2) * (days < first_knot)]
    for start, end in runs(everyone[seen] == 0):
        if end - start >= max(_EXTINCT * generation, _RECENT) and start and end < len(seen):
            since = np.arange(len(days)) - seen[end]
            if size := local[(since >= 0) & (since < generation)].mean():
                shapes.append(size * ((since >= -lag) & (since < generation - lag)))
    shapes += [each.size / 3 * (abs(days - each.first_day) <= 1) for each in clusters]
    return {
        "outside": ("date", outside + imports),
        "imported_rate": of_late,
        "seeds": (("date", "introduction"), np.column_stack(shapes)),
        "first_local_share": (early + 0.1) / (early + at_first + 0.1),
    }


def _steps(real: list[Explanation], days: Array, first_knot: int, over: bool) -> dict[str, Any]:
    """Each sudden change in log R as two ramps in a row, which leaves its day open, and the weeks
    over which each has faded. The fall of an outbreak that is `over` does not fade."""
    ramps, ages = [], []
    for each in real:
        if each.size and each.first_day > first_knot:
            fades = not (
                over and each.size < 0 and each.last_day == max(one.last_day for one in real)
            )
            middle = (each.first_day + each.last_day) / 2
            for ends in ((each.first_day - 1, middle), (middle - 1, each.last_day)):
                ramps.append(np.interp(days, ends, (0, each.size / 2)))
                ages.append((days - ends[1]).clip(0) / 7 * fades)
    found = {"ramps": ramps, "ramp_ages": ages}
    return {name: (("date", "ramp"), _columns(each, len(days))) for name, each in found.items()}


def _columns(columns: list[Array], rows: int) -> Array:
    """Zeros stand in if there is none, so that one compiled model serves every reading."""
    return np.column_stack(columns or [np.zeros(rows)])


def _ratio(second: pd.DataFrame, cases: pd.DataFrame, source: str) -> dict[str, Any]:
    if second.used.sum() < FEWEST_COUNTS:
        raise InputError(
            f"{source}: the second stream has {second.used.sum()} usable counts in the period that "
            f"is fitted, but needs {FEWEST_COUNTS}. Give more, or drop --secondary-column."
        )
    rates = [
        (each["count"].sum() + 0.5) / (each.exposure @ each.ascertainment)
        for each in (second, cases)
    ]
    return {"usual_ratio": rates[0] / rates[1]}


def _baseline(baseline: Baseline, knots: Array, spacing: int) -> dict[str, Any]:
    """The mean and leading factors at the knots and after, and what is then left to chance."""
    ahead = knots[-1] + spacing * np.arange(1, LONGEST_FORECAST // spacing + 2)
    to_knots = between(baseline.days, np.append(knots, ahead))
    spread, state = to_knots @ baseline.spread, baseline.feedback
    axes = np.linalg.svd(spread[: len(knots)], full_matrices=False).Vh[:_FACTORS]
    factors = spread @ axes.T
    rest = (spread - factors @ axes)[len(knots) :]
    return {
        "baseline": ("any_knot", to_knots @ baseline.mean),
        "baseline_factors": (("any_knot", "factor"), factors),
        "baseline_chance": (("knot_ahead", "source"), np.linalg.qr(rest.T, mode="r").T),
        "feedback": ("feedback_term", np.array([state.immunity, state.spillover, state.lead])),
        "fading_means": ("half_life", state.means),
        "fading_weeks": ("half_life", state.weeks),
    }
