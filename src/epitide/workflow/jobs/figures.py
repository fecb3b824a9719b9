"""A study's figures, from its tables."""

import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from epitide.report.drawing import draw
from epitide.tables import read_tables


def run(job: str, tables: Sequence[str], outputs: Sequence[str]) -> None:
    task, content = json.loads(job), read_tables(tables)
    painters = import_module(f"epitide.figures.{task['study']}")
    for name, simulated in task["simulated"].items():
        paths = [path for path in map(Path, outputs) if path.stem == name]
        draw(getattr(painters, name), content, paths, simulated)
