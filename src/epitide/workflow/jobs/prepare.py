"""Preparing a data set's tables."""

import json
from collections.abc import Sequence
from pathlib import Path

from epitide.datasets.download import verify
from epitide.datasets.prepare import prepare
from epitide.datasets.settings import DataSet, Source
from epitide.tables import write_table


def run(job: str, raw: Sequence[str], outputs: Sequence[str]) -> None:
    task = json.loads(job)
    files = {Path(path).name: Path(path) for path in raw}
    for name, source in task["sources"].items():
        verify(Source(**source), files[name])
    entry = DataSet(**task["entry"])
    if task["simulate"]:
        from epitide.datasets.simulated import simulated_tables

        tables = simulated_tables(task["name"], entry)
    else:
        tables = prepare(task["name"], files, entry.values)
    for path in outputs:
        write_table(path, tables[Path(path).stem])
