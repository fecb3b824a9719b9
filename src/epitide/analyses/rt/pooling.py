"""Giving each region's job what the other regions say of it."""

from dataclasses import replace

import pandas as pd

from epitide.analyses.rt.job import Job
from epitide.models.monitor.baseline import baselines
from epitide.models.monitor.history import FEWEST_COUNTS, History
from epitide.models.monitor.screening import day_numbers
from epitide.reader.wording import listed

_MARGIN = 35  # days before a window, over which its first knots may lie beyond the mean delay


def pooled(jobs: list[Job], notes: list[str]) -> list[Job]:
    """Each region with what all the others say of it."""
    if len(jobs) == 1:
        notes.append("There is one usable group, so nothing was pooled.")
        return jobs
    histories = [job.history for job in jobs if job.history]
    starts, earliest = zip(*(_window(each, jobs[0].start) for each in histories), strict=True)
    if longer := [
        job.region.name for job, day in zip(jobs, starts, strict=True) if day < job.start
    ]:
        notes.append(f"Fitted a longer period for {listed(longer)}, to have enough usable counts.")
    spec = jobs[0].spec
    since = min(earliest) - len(spec.delay) - _MARGIN
    found = baselines(histories, spec, since, [job.region.population for job in jobs])
    return [
        replace(job, baseline=baseline, start=start)
        for job, baseline, start in zip(jobs, found, starts, strict=True)
    ]


def _window(history: History, start: pd.Timestamp) -> tuple[pd.Timestamp, int]:
    """The `start`, or an earlier one if reports have lapsed; and the first day that is covered."""
    reports, day = history.streams["cases"].reports, int(day_numbers(start))
    used = reports[reports.used][::-1]
    days = (used.last_day - used.first_day + 1).cumsum()
    enough = used.last_day[(days >= 7 * FEWEST_COUNTS)].iloc[FEWEST_COUNTS:]
    if (used.last_day >= day).sum() < FEWEST_COUNTS and len(enough) and history.last_day >= day:
        day = int(enough.iloc[0])
    first = reports.first_day[reports.last_day >= day].to_numpy().min(initial=history.last_day)
    return pd.Timestamp(day, unit="D"), first
