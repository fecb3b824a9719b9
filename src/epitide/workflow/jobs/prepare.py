"""Preparing a data set's tables."""

from pathlib import Path

from epitide.datasets.download import verify
from epitide.datasets.prepare import prepare
from epitide.datasets.settings import DataSet, Source
from epitide.tables import write_table
from epitide.workflow.job import Job


def run(job: Job) -> None:
    task = job.task
    files = {Path(path).name: Path(path) for path in job.inputs}
    for name, source in task["sources"].items():
        verify(Source(**source), files[name])
    entry = DataSet(**task["entry"])
    if task["simulate"]:
        from epitide.datasets.simulated import simulated_tables

        tables = simulated_tables(task["name"], entry)
    else:
        tables = prepare(task["name"], files, entry.values)
    for path in job.outputs:
        write_table(path, tables[Path(path).stem])
