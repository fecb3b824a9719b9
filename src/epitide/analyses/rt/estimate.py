"""R, infections and a forecast from one series of counts, or one for each group."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from epitide.analyses import workers
from epitide.analyses.results import Results
from epitide.analyses.rt import report, settings_file
from epitide.analyses.rt.methods import METHODS
from epitide.analyses.rt.options import Options, read_lags
from epitide.analyses.rt.outcome import Job, outcome_of, with_history
from epitide.analyses.rt.regions import regions_of
from epitide.errors import InputError
from epitide.fingerprint import seed_for
from epitide.inference.draws import log
from epitide.inference.settings import Sampler
from epitide.machine import usable_cores
from epitide.models.monitor.baseline import baselines
from epitide.models.monitor.screening import day_numbers
from epitide.parts.delays import mean_delay
from epitide.reader import Counts, Delay, Source, read_counts
from epitide.settings import merged, validated

_POOLED_WINDOW = 182  # days
_MOST_BYTES = 250e6  # of draws, for all regions together
_MARGIN = 35  # days before a window, over which its first knots may lie beyond the mean delay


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
    """Estimate R and infections by day of infection, and forecast the counts.

    `generation_time` and `delay` (from infection to count) are a tuple of mean and sd in days, a
    file or DataFrame of days and weights, or a list of weights from day 0. Further keywords are
    the other flags of `epitide rt`, such as `group_column` or `holidays`, and the sections
    `sampler` and `model` of its settings file. docs/monitoring.md describes them and the tables.
    """
    given = {"generation_time": generation_time, "delay": delay, "method": method}
    given |= {"horizon": horizon, "hubverse": hubverse, "seed": seed}
    return estimate(counts, given | reading, "options")


def estimate(counts: Source, given: Mapping[str, Any], place: str) -> Results:
    """`place` is where the options were given, for messages."""
    options, notes = validated(Options, given, place), list[str]()
    options.require_agreement()
    method, lags = METHODS[options.method], read_lags(options, notes)
    spec = method.specification(options, lags, place)
    columns = {"imported": options.imported_column, "secondary": options.secondary_column}
    read = read_counts(counts, options, beside={k: each for k, each in columns.items() if each})
    notes += [*read.named_notes, *method.notes]
    if len(lags.delay.weights) == 1:
        notes.append(
            "No delay was given, so R is dated as the counts are. Infections came earlier."
        )

    cores, start = options.cores or usable_cores(), _start(read, options, notes)
    regions = regions_of(read, options, lags.truncation, start, notes)
    usual = method.sampler_for((read.table.last_date.max() - start).days, options.pool)
    sampler = validated(Sampler, merged(usual.model_dump(), options.sampler), f"{place}, sampler")
    many = workers.workers_for(len(regions), 1 if options.method == "cori" else cores)
    shared = {
        "method": options.method,
        "sampler": sampler,
        "cores": cores if many == 1 else 1,
        "start": start,
        "horizon": options.horizon,
        "hubverse": options.hubverse,
        "step": _forecast_step(read, options),
        "shift": 0 if method.models_delay else round(mean_delay(lags.delay.weights)),
        "secondary": options.secondary_column,
        "most_bytes": _MOST_BYTES / len(regions),
    }
    jobs = [
        Job(
            region,
            spec=spec.updated(population=region.population) if region.population else spec,
            seed=seed_for(options.seed, region.name),
            **shared,
        )
        for region in regions
    ]
    failures: dict[str, str] = {}
    if options.pool:
        jobs = list(_for_each(with_history, jobs, many, read, failures).values())
        workers.prepare("epitide.models.fitting", many)
        with threadpool_limits(1):
            jobs = _pooled(jobs, notes)
    outcomes = _for_each(outcome_of, jobs, many, read, failures)
    notes += [f"{failure} This group was left out." for failure in failures.values()]
    for name, outcome in outcomes.items():
        if (outcome.tables["rt"].support[-1 - len(lags.delay.weights) :] == "prior").all():
            notes.append(
                f"{name}: " * read.grouped
                + "The last counts say nothing of R, so the forecast rests on the prior."
            )
    sections = {"sampler": sampler.model_dump(mode="json"), "model": method.settable(spec)}
    settings = settings_file.repeating(counts, options, regions) | sections
    return report.results(read, options, outcomes, read.refused | failures, notes, settings)


def _start(read: Counts, options: Options, notes: list[str]) -> pd.Timestamp:
    """The first day on which a count that is fitted may end."""
    known = read.table.dropna(subset="count").last_date
    window = options.window or (_POOLED_WINDOW if options.pool else None)
    if window is None or window > (known.max() - known.min()).days:
        return known.min()
    start = known.max() - pd.Timedelta(days=window - 1)
    notes.append(f"Fitted the last {window} days, from {start:%Y-%m-%d}. --window changes that.")
    return start


def _forecast_step(read: Counts, options: Options) -> int:
    if options.forecast_step == "day" and read.step == 7:
        raise InputError(
            f"{read.name}: weekly counts say nothing of single days. Drop --forecast-step day."
        )
    return 7 if options.forecast_step == "week" else read.step


def _pooled(jobs: list[Job], notes: list[str]) -> list[Job]:
    """Each region with what all the others say of it."""
    if len(jobs) == 1:
        notes.append("There is one usable group, so nothing was pooled.")
        return jobs
    first, histories = jobs[0], [job.history for job in jobs if job.history]
    earliest = min(
        reports.first_day[reports.last_day >= day_numbers(first.start)].to_numpy().min(initial=last)
        for reports, last in ((each.streams["cases"].reports, each.last_day) for each in histories)
    )
    found = baselines(histories, first.spec, earliest - len(first.spec.delay) - _MARGIN)
    return [replace(job, baseline=each) for job, each in zip(jobs, found, strict=True)]


def _for_each[Result](
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    many: int,
    read: Counts,
    failures: dict[str, str],
) -> dict[str, Result]:
    """One group's failure loses no other, and is added to `failures`."""
    found, errors = {}, []
    for number, (job, result) in enumerate(zip(jobs, workers.each(work, jobs, many), strict=True)):
        name = job.region.name
        if not isinstance(result, Exception):
            found[name] = result
        elif isinstance(result, InputError):
            failures[name] = str(result)
        else:  # such as nutpie's, if no chain can start
            errors.append(result)
            failures[name] = f"{read.place(name)}: the fit failed ({result!r}). Try another method."
        if many > 1 and work is outcome_of:
            log.info(
                "%s: %s, %d of %d",
                name,
                "done" if name in found else "failed",
                number + 1,
                len(jobs),
            )
    if not found:
        raise InputError(next(iter(failures.values()))) from next(iter(errors), None)
    return found
