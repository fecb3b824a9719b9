"""The finished steps of a job that is not, so that a batch resumes where it was stopped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from epitide.analyses.checkpoints import discard, keep, kept
from epitide.checks.replicates import Once
from epitide.fingerprint import digest
from epitide.inference.draws import log
from epitide.reader.tables.folders import CHECKPOINT
from epitide.workflow.job import Job
from epitide.workflow.records import checksums, task_hash

_FOLDER = Path(".snakemake/steps")


@contextmanager
def resuming(job: Job) -> Iterator[Once]:
    """A step serves only a job with the same task and inputs. Success deletes all of them."""
    folder, key = _FOLDER / job.outputs[0], (task_hash(job.task), checksums(job.inputs))

    def once(name: str, make: Callable[[], Any]) -> Any:
        path = folder / f"{digest(key, name)}{CHECKPOINT}"
        if (result := kept(path)) is None:
            keep(path, result := make())
        else:
            log.info("%s was finished by an earlier attempt.", name)
        return result

    yield once
    discard(folder)
