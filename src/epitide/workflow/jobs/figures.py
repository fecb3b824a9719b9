"""Some of a study's figures, from the tables that they read."""

from importlib import import_module
from pathlib import Path

from epitide.report import marks
from epitide.report.drawing import draw
from epitide.tables import read_tables
from epitide.workflow.job import Job
from epitide.workflow.origins import Origins
from epitide.workflow.records import run_of


def run(job: Job) -> None:
    task, content = job.task, read_tables(job.inputs)
    origins = Origins(run_of(job.outputs[0]))
    painters = import_module(task["module"])
    for name, simulated in task["simulated"].items():
        paths = [path for path in map(Path, job.outputs) if path.stem == name]
        painter = marks.user_models if name == "user_models" else getattr(painters, name)
        reads = [path for path in map(Path, job.inputs) if path.stem in task["reads"][name]]
        names = origins.names(reads, task["names"])
        draw(painter, {path.stem: content[path.stem] for path in reads}, paths, simulated, names)
