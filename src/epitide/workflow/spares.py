"""A second name for each output of a job on a cluster, until Snakemake has accepted the job.

When a group of jobs fails or is cancelled, Snakemake deletes the outputs of those that had finished
too. On the next attempt, such a job takes its spares if its record shows that they still hold.
"""

import logging
import os
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from epitide.files import atomic, checksum
from epitide.workflow import records
from epitide.workflow.job import Job

WANTED = "EPITIDE_KEEP_SPARES"  # the environment variable that a cluster's job has
_FOLDER = Path(".snakemake/spares")


def run(job: Job, work: Callable[[Job], None]) -> None:
    if WANTED not in os.environ:
        work(job)
    elif _hold(job):
        logging.getLogger("epitide").info("An earlier attempt had finished this job.")
        for output in job.outputs:
            _link(_FOLDER / output, Path(output))
    else:
        work(job)
        for output in job.outputs:
            _link(Path(output), _FOLDER / output)


def sweep(folder: Path) -> None:
    """Delete the spares of the outputs that a run's `folder` has."""
    for spare in [*(folder / _FOLDER).rglob("*")]:
        if spare.is_file() and (folder / spare.relative_to(folder / _FOLDER)).exists():
            with suppress(OSError):
                spare.unlink()
                os.removedirs(spare.parent)


def _hold(job: Job) -> bool:
    first = job.outputs[0]
    record = records.read(records.place_of(first), records.run_of(first))
    if record and record.task == records.task_hash(job.task):
        with suppress(OSError):
            made = [checksum(_FOLDER / path) for path in job.outputs]
            return [*record.outputs.values()] == made and record.inputs == records.checksums(
                job.inputs
            )
    return False


def _link(source: Path, path: Path) -> None:
    with atomic(path) as partial:
        try:
            partial.hardlink_to(source)
        except OSError:
            shutil.copyfile(source, partial)
