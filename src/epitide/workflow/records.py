"""What each job made its files from. The records are part of a run's folder, and travel with it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from epitide.files import checksum, write_text
from epitide.fingerprint import digest
from epitide.provenance import commit
from epitide.workflow.job import Job

PREPARING = ("prepare", "own_data")  # the kinds of job that write a data set's tables
_OWN = "{run}/"  # stands for the run's folder, so that a record holds under any name of the run


@dataclass(frozen=True)
class Record:
    rule: str
    wildcards: dict[str, str]
    task: str  # a hash of its settings, code and libraries
    inputs: dict[str, str]  # SHA-256, by path
    outputs: dict[str, str]
    commit: str
    kind: str

    @property
    def first(self) -> str:
        return next(iter(self.outputs))

    def save(self) -> None:
        run, content = run_of(self.first), asdict(self)
        for key in ("inputs", "outputs"):
            content[key] = _rebased(content[key], f"{run.as_posix()}/", _OWN)
        write_text(place_of(self.first), json.dumps(content, indent=1) + "\n")


@contextmanager
def recording(job: Job) -> Iterator[None]:
    """Leave a record if the job succeeds. A download belongs to no run, and has its pin instead."""
    inputs, task, kind = checksums(job.inputs), task_hash(job.task), job.task["kind"]
    yield
    if kind != "download":
        made = checksums(job.outputs)
        Record(job.rule, job.wildcards, task, inputs, made, str(commit()), kind).save()


def task_hash(task: dict[str, Any]) -> str:
    return digest(json.dumps(task, sort_keys=True))


def run_of(path: Path | str) -> Path:
    """The folder of the run that a result belongs to."""
    return Path(*Path(path).parts[:2])


def place_of(first_output: str) -> Path:
    run = run_of(first_output)
    return run / "records" / f"{Path(first_output).relative_to(run)}.json"


def read(file: Path, run: Path) -> Record | None:
    """With its paths in `run`. A record that is absent or damaged vouches for nothing."""
    with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
        content = json.loads(file.read_bytes())
        for key in ("inputs", "outputs"):
            content[key] = _rebased(content[key], _OWN, f"{run.as_posix()}/")
        made = [Path(each) for each in content["outputs"]]
        if made and all(each.is_relative_to(run) and ".." not in each.parts for each in made):
            return Record(**content)
    return None


def by_output(run: Path, renamed: Path | None = None) -> dict[str, Record]:
    """A run's records, as they would read in the folder `renamed`."""
    found = (read(file, renamed or run) for file in sorted((run / "records").rglob("*.json")))
    records = [record for record in found if record]
    # A job that has lost an output to another job may have left an older record of it.
    shared = {path: record for record in records for path in record.outputs}
    return shared | {record.first: record for record in records}


def checksums(paths: list[str]) -> dict[str, str]:
    return {Path(path).as_posix(): checksum(path) for path in paths if Path(path).is_file()}


def _rebased(by_path: dict[str, str], old: str, new: str) -> dict[str, str]:
    return {
        new + path.removeprefix(old) if path.startswith(old) else path: each
        for path, each in by_path.items()
    }
