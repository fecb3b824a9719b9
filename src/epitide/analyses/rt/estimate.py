"""R, infections and a forecast from one series of counts, or one for each group."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from epitide.analyses.folder import Folder
from epitide.analyses.results import Results, file_names
from epitide.analyses.rt import report
from epitide.analyses.rt.outcome import Outcome, outcome_of
from epitide.analyses.rt.plan import Plan, files_read, planned
from epitide.reader import Delay, Source

CHECKPOINTS = ".checkpoints"  # in the folder of results, until they are saved


def estimate_rt(
    counts: Source,
    generation_time: Delay,
    delay: Delay | None = None,
    *,
    method: str = "nuts",
    horizon: int = 14,
    hubverse: bool = False,
    seed: int = 1,
    **reading: Any,
) -> Results:
    """Estimate R and infections by day of infection, and forecast the counts, as `epitide rt`.

    Args:
        counts: A file, a folder of dated snapshots, a DataFrame, or a Series indexed by date.
        generation_time: A tuple of mean and sd in days, a file or DataFrame of days and weights,
            or a list of weights from day 0. `((4.8, 0.4), 2.3)` gives the mean a standard error.
        delay: From infection to the count's date, given likewise. Without it, R is dated as the
            counts are.
        method: `"nuts"` (the monitoring model), `"walk"`, `"exact"` or `"cori"`.
        horizon: The days to forecast.
        hubverse: Whether to add the forecast in the hubs' layout.
        seed: Of the random numbers.
        **reading: The command's other flags, such as `group_column` or `holidays`, and the
            sections `sampler`, `model` and `hub` of its settings file.

    Returns:
        `Results` with the tables `rt`, `infections`, `forecast`, `overview` and `warnings`.
    """
    given = {"generation_time": generation_time, "delay": delay, "method": method}
    given |= {"horizon": horizon, "hubverse": hubverse, "seed": seed}
    return estimate(counts, given | reading, "options")


def estimate(
    counts: Source, given: Mapping[str, Any], place: str, out: Path | None = None
) -> Results:
    """`place` is where the options were given: a file, or a word for messages.

    `out` is the folder that the results are meant for. It is checked before the fit, and keeps
    each of several regions as that is finished.
    """
    plan = planned(counts, given, place)
    if out:
        Folder(out, _inputs(plan, place)).require_room(_file_names(plan))
    paths = plan.checkpoints(__name__, out / CHECKPOINTS) if out and plan.wanted[1:] else None
    return results_of(plan, plan.each(outcome_of, paths), place)


def results_of(plan: Plan, outcomes: dict[str, Outcome], place: str) -> Results:
    read, options, notes = plan.read, plan.options, plan.notes
    for name, outcome in outcomes.items():
        if (outcome.tables["rt"].support[-1 - len(plan.lags.delay.weights) :] == "prior").all():
            notes.append(
                f"{name}: " * read.grouped
                + "The last counts say nothing of R, so the forecast rests on the prior."
            )
    left_out = read.refused | plan.failures
    results = report.results(read, options, outcomes, left_out, notes, plan.settings)
    results._contents.inputs = [each.absolute() for each in _inputs(plan, place)]
    return results


def _inputs(plan: Plan, place: str) -> list[Path]:
    return [*files_read(plan.settings), Path(place)]


def _file_names(plan: Plan) -> list[str]:
    options, regions = plan.options, len(plan.wanted)
    tables = ["rt", "infections", "forecast", "overview", "warnings"]
    tables += ["secondary_forecast"] * bool(options.secondary_column)
    tables += ["forecast_hubverse"] * bool(options.hubverse or options.hub)
    figures = [f"rt_{number + 1}" for number in range(regions)] if regions > 1 else ["rt"]
    return file_names(tables, figures)
