"""Preparing a data set's tables."""

import json
from collections.abc import Sequence
from pathlib import Path

from epitide.datasets.download import verify
from epitide.datasets.prepare import prepare
from epitide.datasets.settings import Source
from epitide.tables import write_table


def run(job: str, raw: Sequence[str], outputs: Sequence[str]) -> None:
    task = json.loads(job)
    files = {Path(path).name: Path(path) for path in raw}
    for name, source in task["sources"].items():
        verify(Source(**source), files[name])
    if task["stand_in"]:
        from epitide.datasets.simulated import stand_in

        tables = stand_in(task["name"], task["values"])
    else:
        tables = prepare(task["name"], files, task["values"])
    for path in outputs:
        write_table(path, tables[Path(path).stem])
