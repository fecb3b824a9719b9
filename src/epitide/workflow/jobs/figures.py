"""Some of a study's figures, from the tables that they read."""

from importlib import import_module
from pathlib import Path

from epitide.report import marks
from epitide.report.drawing import draw
from epitide.tables import read_tables
from epitide.workflow.job import Job


def run(job: Job) -> None:
    task, content = job.task, read_tables(job.inputs)
    painters = import_module(f"epitide.studies.{task['study']}.figures")
    for name, simulated in task["simulated"].items():
        paths = [path for path in map(Path, job.outputs) if path.stem == name]
        painter = marks.user_models if name == "user_models" else getattr(painters, name)
        draw(painter, {each: content[each] for each in task["reads"][name]}, paths, simulated)
