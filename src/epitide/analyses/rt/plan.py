"""From counts and options to a job for each region, and running those."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from epitide.analyses import workers
from epitide.analyses.checkpoints import UnwritableError, kept, key_of
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.attempt import attempt, remedy
from epitide.analyses.rt.job import Job, with_history
from epitide.analyses.rt.methods import METHODS
from epitide.analyses.rt.options import Lags, Options, read_lags
from epitide.analyses.rt.pooling import pooled, to_be_pooled
from epitide.analyses.rt.regions import regions_of
from epitide.analyses.rt.schedule import Schedule, schedule_of
from epitide.errors import InputError, nearest
from epitide.fingerprint import code_hash, digest, seed_for, versions
from epitide.inference.draws import log
from epitide.inference.settings import Sampler
from epitide.machine import usable_cores
from epitide.models import censoring
from epitide.parts.delays import mean_delay
from epitide.reader import Counts, Source, read_counts
from epitide.reader.snapshots import Snapshots, read_snapshots, snapshots_of
from epitide.reader.steps import MONTH
from epitide.reader.tables.folders import CHECKPOINT
from epitide.settings import merged, validated
from epitide.wording import quoted

_POOLED_WINDOW = 182  # days
_MOST_BYTES = 250e6  # of draws, for all regions together


@dataclass(frozen=True)
class Plan:
    options: Options
    lags: Lags
    read: Counts
    jobs: list[Job]  # of every region, since all are pooled
    wanted: list[str]  # the regions that are fitted
    processes: int
    settings: dict[str, Any]  # which repeat the run
    notes: list[str]
    gap: int  # days from the last count to the last that the reference date allows
    failures: dict[str, str] = field(default_factory=dict)

    def each[Result](
        self, work: Callable[[Job], Result], checkpoints: Mapping[str, Path] | None = None
    ) -> dict[str, Result]:
        """By region. One's failure loses no other, and is added to the `failures` and `notes`.

        A region that has a path among the `checkpoints` is read from there, or else written there.
        """
        paths, errors = checkpoints or {}, list[Exception]()
        found = {name: each for name, path in paths.items() if (each := kept(path)) is not None}
        if found:
            log.info("%d of %d fits were made before.", len(found), len(self.wanted))
        left = set(self.wanted) - found.keys()
        jobs = [job for job in self.ready(errors, fit_here=bool(left)) if job.region.name in left]
        paths = {} if errors else paths  # the pool lacks a region that it may have next time
        return self.gathered(found | self.done(work, jobs, paths, errors), errors)

    def ready(self, errors: list[Exception], *, fit_here: bool = False) -> list[Job]:
        """The jobs, each with what any pooling tells it, so that it needs no other."""
        if not self.options.pool:
            return self.jobs
        jobs = to_be_pooled(self.jobs, self.read, len(self.options.group_columns), self.notes)
        if not (jobs := [*self.done(with_history, jobs, {}, errors).values()]):
            return []
        workers.prepare("epitide.models.fitting", self.processes if fit_here else 1)
        with threadpool_limits(1):
            return pooled(jobs, self.notes)

    def gathered[Result](
        self, found: Mapping[str, Result], errors: Sequence[Exception] = ()
    ) -> dict[str, Result]:
        """In the regions' order, with a note on each failure."""
        if not found:
            raise InputError(next(iter(self.failures.values()))) from next(iter(errors), None)
        self.notes.extend(f"{each} This group was left out." for each in self.failures.values())
        return {name: found[name] for name in self.wanted if name in found}

    def checkpoints(self, module: str, folder: Path, lead: str = "") -> dict[str, Path]:
        """Where each region's result is kept, under a hash of all that any result depends on.

        `module` is that of the work, and `lead` begins each file's name.
        """
        jobs = [replace(job, cores=1) for job in self.jobs]
        key = key_of([jobs, self.options.pool, made_with(module, jobs[0].spec)])
        return {name: folder / f"{lead}{digest(key, name)}{CHECKPOINT}" for name in self.wanted}

    def done[Result](
        self,
        work: Callable[[Job], Result],
        jobs: Sequence[Job],
        paths: Mapping[str, Path],
        errors: list[Exception],
    ) -> dict[str, Result]:
        """`errors` gains those that are no fault of the input."""
        tasks = [(job, paths.get(job.region.name)) for job in jobs]
        found, results = {}, workers.each(partial(attempt, work), tasks, self.processes)
        for number, (job, result) in enumerate(zip(jobs, results, strict=True), 1):
            name = job.region.name
            if not isinstance(result, Exception):
                found[name] = result
            elif isinstance(result, UnwritableError):
                results.close()
                raise result
            elif isinstance(result, InputError):
                self.failures[name] = str(result)
            else:
                errors.append(result)
                self.failures[name] = f"{self.read.place(name)}: the fit failed. {remedy(result)}"
            if self.processes > 1 and work is not with_history:
                ending = "done" if name in found else "failed"
                log.info("%s: %s, %d of %d", name, ending, number, len(jobs))
        return found


def made_with(module: str, spec: Any) -> str:
    """A hash of the code and libraries with which the work of `module` fits this specification."""
    code = code_hash(module, __name__, "epitide.models.fitting", *spec.code())
    return digest(code, versions("pymc", "nutpie", "numpy"))


def planned(counts: Source | Snapshots, given: Mapping[str, Any], place: str) -> Plan:
    """`place` is where the options were given, for messages."""
    options, notes = validated(Options, given, place), list[str]()
    options.require_agreement()
    method, lags = METHODS[options.method], read_lags(options, notes)
    spec = method.specification(options, lags, place)
    schedule = schedule_of(options.reference_date, options.hub)
    read = _read(counts, options, schedule, notes)
    options.require_groups(grouped=read.grouped)
    if read.step == MONTH and (generation := mean_delay(lags.generation_time.weights)) < MONTH / 2:
        read.warnings.append(
            f"Warning: each count is of a month, which is {MONTH / generation:.0f} generations. "
            "R is therefore an average over weeks, and what happened within a month is the "
            "model's guess. Weekly counts would say far more."
        )
    last = read.table.dropna(subset="count").last_date.max()
    options.require_counts_on_dates(read.table.first_date.min().date(), last.date())
    if (gap := (schedule.cutoff.last - last).days if schedule else 0) >= 7:
        notes.append(
            f"{read.name}: ends on {last:%Y-%m-%d}, {gap} days earlier than the reference date "
            "allows. The forecast spans that gap."
        )
    notes += method.notes
    if len(lags.delay.weights) == 1:
        notes.append(
            "No delay was given, so R is dated as the counts are. Infections came earlier."
        )

    cores, start = options.cores or usable_cores(), _start(read, options, notes)
    regions = regions_of(read, options, lags.truncation, start, notes)
    wanted = _wanted([region.name for region in regions], read, options)
    usual = method.sampler_for((read.table.last_date.max() - start).days, options.pool)
    sampler = validated(Sampler, merged(usual.model_dump(), options.sampler), f"{place}, sampler")
    processes = workers.workers_for(len(wanted), 1 if options.method == "cori" else cores)
    shared = {
        "method": options.method,
        "sampler": sampler,
        "cores": cores if processes == 1 else 1,
        "start": start,
        "end": last,
        "horizon": options.horizon,
        "hubverse": options.hubverse or options.hub is not None,
        "schedule": schedule,
        "count_step": read.step,
        "step": forecast_step(read, options),
        "shift": 0 if method.models_delay else round(mean_delay(lags.delay.weights)),
        "secondary": options.secondary_column,
        "most_bytes": _MOST_BYTES / len(wanted),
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
    sections = {"sampler": sampler.model_dump(mode="json"), "model": method.settable(spec)}
    settings = settings_file.repeating(counts, options, regions) | sections
    return Plan(options, lags, read, jobs, wanted, processes, settings, notes, gap)


def files_read(settings: dict[str, Any]) -> list[Path]:
    """The files that a plan's `settings` name, with the snapshots in any folder of them."""
    named = [Path(each) for each in settings_file.inputs(settings)]
    return [file for each in named for file in (snapshots_of(each, []) or {"": each}).values()]


def _read(counts: Any, options: Options, schedule: Schedule | None, notes: list[str]) -> Counts:
    columns = {"imported": options.imported_column, "secondary": options.secondary_column}
    beside = {stream: column for stream, column in columns.items() if column}
    cutoff = schedule.cutoff if schedule else None
    if snapshots := snapshots_of(counts, notes):
        read = read_snapshots(snapshots, options, beside, cutoff)
    else:
        read = read_counts(counts, options, beside=beside, cutoff=cutoff)
    notes += read.named_notes
    tables = [read.table, *(each for groups in read.beside.values() for each in groups.values())]
    if not any("lower" in table for table in tables):
        return read
    notes.append(censoring.NOTE)
    return replace(
        read,
        table=censoring.with_middles(read.table),
        beside={
            stream: {group: censoring.with_middles(table) for group, table in groups.items()}
            for stream, groups in read.beside.items()
        },
    )


def _wanted(names: list[str], read: Counts, options: Options) -> list[str]:
    for name in options.only or ():
        if name not in names and name not in read.refused:
            raise InputError(
                f"--only: {read.name} has no group {quoted(name)}. {nearest(name, names)}"
            )
    if wanted := [name for name in names if name in (options.only or names)]:
        return wanted
    first = (options.only or names)[0]
    raise InputError(f"{read.place(first)}: {read.refused[first]}")


def _start(read: Counts, options: Options, notes: list[str]) -> pd.Timestamp:
    """The first day on which a count that is fitted may end."""
    known = read.table.dropna(subset="count").last_date
    window = options.window or (_POOLED_WINDOW if options.pool else None)
    if window is None or window > (known.max() - known.min()).days:
        return known.min()
    start = known.max() - pd.Timedelta(days=window - 1)
    notes.append(f"Fitted the last {window} days, from {start:%Y-%m-%d}. --window changes that.")
    return start


def forecast_step(read: Counts, options: Options) -> int:
    if read.step == MONTH and (options.forecast_step or options.hub):
        raise InputError(
            f"{read.name}: monthly counts say nothing of days or weeks. Drop --forecast-step, and "
            "any hub."
        )
    if options.forecast_step == "day" and read.step == 7:
        raise InputError(
            f"{read.name}: weekly counts say nothing of single days. Drop --forecast-step day."
        )
    return 7 if options.forecast_step == "week" or options.hub else read.step
