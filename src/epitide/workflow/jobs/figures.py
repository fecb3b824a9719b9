"""A study's figures, from its tables."""

import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from epitide.report import marks
from epitide.report.drawing import draw
from epitide.tables import read_tables


def run(job: str, tables: Sequence[str], outputs: Sequence[str]) -> None:
    task, content = json.loads(job), read_tables(tables)
    painters = import_module(f"epitide.studies.{task['study']}.figures")
    for name, simulated in task["simulated"].items():
        paths = [path for path in map(Path, outputs) if path.stem == name]
        painter = marks.user_models if name == "user_models" else getattr(painters, name)
        draw(painter, content, paths, simulated)
