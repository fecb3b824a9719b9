"""Preparing a data set's tables."""

from pathlib import Path

from epitide.datasets.download import verify
from epitide.datasets.prepare import prepare
from epitide.datasets.settings import DataSet, Source
from epitide.tables import Tables, write_table
from epitide.workflow.job import Job


def run(job: Job) -> None:
    tables = shipped_tables(job)
    for path in job.outputs:
        write_table(path, tables[Path(path).stem])


def shipped_tables(job: Job) -> Tables:
    task, entry = job.task, DataSet(**job.task["entry"])
    files = {Path(path).name: Path(path) for path in job.named.get("raw", ())}
    for name, source in task["sources"].items():
        verify(Source(**source), files[name])
    if task["simulate"]:
        from epitide.datasets.simulated import simulated_tables

        return simulated_tables(task["name"], entry)
    return prepare(task["name"], files, entry.values)
