"""The steps of a user's `rt` or `backtest`: plan each origin, fit each block, gather."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses import blocks, workers
from epitide.analyses.backtest import run as backtest
from epitide.analyses.backtest.forecasts import forecasts_in
from epitide.analyses.rt import estimate, settings_file
from epitide.analyses.rt.outcome import outcome_of
from epitide.analyses.rt.plan import Plan, planned
from epitide.errors import InputError
from epitide.inference.draws import log
from epitide.workflow.job import Job

_CHECKPOINTS = ".checkpoints"  # beside each origin's plan


def run(job: Job) -> None:
    steps = {"plan": _plan, "fit": _fit, "gather": _gather}
    try:
        steps[job.task["step"]](job)
    finally:
        workers.stop(job.threads)


def _plan(job: Job) -> None:
    (counts, given, place), path = _given(job), Path(job.outputs[0])
    if job.task["command"] == "rt":
        blocks.save_plan(path, planned(counts, given, place))
        return
    # Forecasts that could not be scored are refused here, before any fit.
    given = backtest.designed(counts, given, place).given | {"reference_date": job.task["origin"]}
    try:
        plan = planned(counts, given, place)
    except InputError as error:
        log.info("No forecast at %s: %s", job.task["origin"], error)
        blocks.save_refusal(path, error)
    else:
        blocks.save_plan(path, plan)


def _fit(job: Job) -> None:
    plan, share = Path(job.inputs[0]), (job.task["block"], job.task["blocks"])
    work = outcome_of if job.task["command"] == "rt" else forecasts_in
    checkpoints = plan.with_name(_CHECKPOINTS)
    blocks.fit_block(Path(job.outputs[0]), plan, work, share, checkpoints, job.threads)


def _gather(job: Job) -> None:
    plans = {path.parent.name: path for path in map(Path, job.named["plans"])}

    def gathered(plan: Path) -> tuple[Plan, dict[str, Any]]:
        own = [path for path in map(Path, job.named["blocks"]) if path.parent == plan.parent]
        return blocks.gathered(plan, own, plan.with_name(_CHECKPOINTS))

    def forecasts(origin: pd.Timestamp) -> tuple[Plan, pd.DataFrame]:
        plan, tables = gathered(plans[f"{origin:%Y-%m-%d}"])
        return plan, pd.concat(tables.values(), ignore_index=True)

    if job.task["command"] == "rt":
        results = estimate.results_of(*gathered(*plans.values()), job.task["file"])
    else:
        design = backtest.designed(*_given(job))
        results = backtest.results_of(design, *backtest.at_every_origin(design, forecasts))
    results = replace(results, _contents=replace(results._contents, cores=job.threads))
    results.save(Path(job.outputs[0]).parent)
    log.info("%s", "\n".join([*results.notes, *results.summary]))


def _given(job: Job) -> tuple[str, dict[str, Any], str]:
    """The counts, the options, and where those were given."""
    place = job.task["file"]
    counts, given = settings_file.for_command(job.task["command"], settings_file.read(Path(place)))
    return counts, given | {"cores": job.threads}, place
