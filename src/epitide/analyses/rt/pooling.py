"""Giving each region's job what the other regions say of it."""

from dataclasses import replace

import pandas as pd

from epitide.analyses.rt.job import Job
from epitide.analyses.rt.overlap import totals_in
from epitide.monitoring.baseline import baselines
from epitide.monitoring.common import common_to
from epitide.monitoring.explanations import readings
from epitide.monitoring.history import FEWEST_COUNTS, History
from epitide.parts.calendar import day_numbers
from epitide.reader import Counts
from epitide.wording import listed

_MARGIN = 35  # days before a window, over which its first knots may lie beyond the mean delay


def to_be_pooled(jobs: list[Job], read: Counts, columns: int, notes: list[str]) -> list[Job]:
    """Before screening. The groups are named by so many `columns`, and totals stay apart."""
    if totals := totals_in(read.table, columns):
        notes.append(
            f"The cases of {listed(totals)} seem to be in other groups too. So that none counts "
            "twice, each such group was fitted alone, and the rest were pooled."
        )
    parts = [job.region.tables for job in jobs if job.region.name not in totals]
    common = common_to(parts, jobs[0].spec) if parts else None
    return [
        job if job.region.name in totals else replace(job, pooled=True, common=common)
        for job in jobs
    ]


def pooled(jobs: list[Job], notes: list[str]) -> list[Job]:
    """After screening. Each reading of the events that all share has its own baselines."""
    parts = [job for job in jobs if job.pooled]
    if len(parts) < 2:
        notes.append("There is one usable group, so nothing was pooled.")
        return jobs
    histories = [job.history for job in parts if job.history]
    starts, earliest = zip(*(_window(each, jobs[0].start) for each in histories), strict=True)
    if longer := [
        job.region.name for job, day in zip(parts, starts, strict=True) if day < job.start
    ]:
        notes.append(f"Fitted a longer period for {listed(longer)}, to have enough usable counts.")
    spec, populations = parts[0].spec, [job.region.population for job in parts]
    since, first = min(earliest) - len(spec.delay) - _MARGIN, float(day_numbers(jobs[0].start))
    histories = [each.since(first) for each in histories]
    shared = [event for event in max(histories, key=lambda h: h.last_day).events if event.shared]
    learned = {}  # by the place at which each reading ends
    for place, chance in readings(shared):
        under_it = [each.at(place, shared_only=True) for each in histories]
        learned[place + chance / 2] = baselines(under_it, spec, since, populations)
    done = {
        job.region.name: replace(
            job,
            start=starts[index],
            history=histories[index],
            baselines=[(end, each[index]) for end, each in learned.items()],
        )
        for index, job in enumerate(parts)
    }
    return [done.get(job.region.name, job) for job in jobs]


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
