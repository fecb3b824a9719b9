"""One plan's fits in separate jobs, each for a block of regions, with files between the steps.

The counts are read and pooled once. A plan's file is a ZIP archive, with the rest of the plan in
one member and each region's job in another, so that a block reads only its own.
"""

import hashlib
import zipfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from epitide.analyses import workers
from epitide.analyses.archive import packed, unpacked
from epitide.analyses.checkpoints import discard, keep, kept
from epitide.analyses.rt.job import Job
from epitide.analyses.rt.plan import Plan, made_with
from epitide.errors import InputError
from epitide.files import atomic
from epitide.fingerprint import digest
from epitide.inference.draws import log
from epitide.reader.tables.folders import CHECKPOINT

_PLAN = "plan"


@dataclass(frozen=True)
class Block:
    results: dict[str, Any]  # by region
    failures: dict[str, str]
    checkpoints: list[str]  # their files' names


def save_plan(path: Path, plan: Plan) -> None:
    errors, wanted = list[Exception](), set(plan.wanted)
    jobs = [replace(job, cores=1) for job in plan.ready(errors) if job.region.name in wanted]
    _raise_the_machines(errors)
    read = replace(plan.read, table=plan.read.table[:0], beside={}, versions={})
    options = plan.options.model_copy(update={"cores": None})
    _save(path, replace(plan, options=options, read=read, jobs=[], processes=1), jobs)


def save_refusal(path: Path, error: InputError) -> None:
    """In the place of a plan. Its blocks are empty, and `gathered` raises the error."""
    _save(path, str(error), [])


def fit_block(
    path: Path,
    plan_file: Path,
    work: Callable[[Job], Any],
    share: tuple[int, int],
    checkpoints: Path,
    cores: int,
) -> None:
    """`share` is the block's number, from 0, and the number of blocks.

    A region whose job is as it was has its checkpoint, whatever has become of the others.
    """
    with zipfile.ZipFile(plan_file) as archive:
        plan, regions = unpacked(archive.read(_PLAN)), len(archive.filelist) - 1
        first, end = (-(-number * regions // share[1]) for number in (share[0], share[0] + 1))
        contents = [archive.read(str(number)) for number in range(first, end)]
    jobs, paths, errors = list(map(unpacked, contents)), dict[str, Path](), list[Exception]()
    if not jobs:
        keep(path, Block({}, {}, []))
        return
    code = made_with(work.__module__, jobs[0].spec)
    for job, content in zip(jobs, contents, strict=True):
        key = digest(code, hashlib.sha256(content).digest())
        paths[job.region.name] = checkpoints / f"{key}{CHECKPOINT}"
    found = {name: each for name in paths if (each := kept(paths[name])) is not None}
    log.info("%d of %d fits were made before.", len(found), len(jobs))
    left = [job for job in jobs if job.region.name not in found]
    processes = workers.workers_for(len(left), 1 if jobs[0].method == "cori" else cores)
    left = [replace(job, cores=cores if processes == 1 else 1) for job in left]
    plan = replace(plan, processes=processes, failures={})
    found |= plan.done(work, left, paths, errors)
    _raise_the_machines(errors)
    results = {name: found[name] for name in paths if name in found}
    keep(path, Block(results, plan.failures, [each.name for each in paths.values()]))


def gathered(
    plan_file: Path, blocks: Iterable[Path], checkpoints: Path
) -> tuple[Plan, dict[str, Any]]:
    """The plan and its results, as after `Plan.each`. Outdated checkpoints are deleted."""
    with zipfile.ZipFile(plan_file) as archive:
        plan = unpacked(archive.read(_PLAN))
    if isinstance(plan, str):
        raise InputError(plan)
    found, current = dict[str, Any](), list[str]()
    for path in blocks:
        if (block := kept(path)) is None:
            raise OSError(f"{path} is damaged or cannot be read, so delete it")
        found |= block.results
        plan.failures.update(block.failures)
        current += block.checkpoints
    discard(checkpoints, but=(checkpoints / name for name in current))
    return plan, plan.gathered(found)


def _save(path: Path, plan: Plan | str, jobs: Sequence[Job]) -> None:
    with atomic(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        for name, value in [(_PLAN, plan), *enumerate(jobs)]:
            archive.writestr(zipfile.ZipInfo(str(name)), packed(value), zipfile.ZIP_DEFLATED)


def _raise_the_machines(errors: Iterable[Exception]) -> None:
    """The job then fails, and may be tried again with more memory, where a command would go on."""
    for error in errors:
        if isinstance(error, MemoryError | workers.CrashError):
            raise MemoryError(str(error)) from error
        if isinstance(error, OSError | ImportError):
            raise error
