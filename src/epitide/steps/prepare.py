"""Preparing a data set's tables."""

import json
from collections.abc import Sequence
from pathlib import Path

from epitide.config.sources import Source
from epitide.data.download import verify
from epitide.data.prepare import prepare
from epitide.tables import write_table


def run(job: str, raw: Sequence[str], outputs: Sequence[str]) -> None:
    task = json.loads(job)
    files = {Path(path).name: Path(path) for path in raw}
    for name, source in task["sources"].items():
        verify(Source(**source), files[name])
    if task["stand_in"]:
        from epitide.stand_ins import stand_in

        tables = stand_in(task["name"], task["values"])
    else:
        tables = prepare(task["name"], files, task["values"])
    for path in outputs:
        write_table(path, tables[Path(path).stem])
