"""One batch of small fits, from its inputs to its table."""

from importlib import import_module
from pathlib import Path

from epitide.claims.inputs import Inputs
from epitide.fingerprint import seed_for
from epitide.tables import write_table
from epitide.workflow.job import Job


def run(job: Job) -> None:
    task, data, fits = job.task, job.named.get("data", []), job.named.get("fits", [])
    inputs = Inputs(seed_for(task["seed"], task["study"]), data, {Path(f).stem: f for f in fits})
    table = import_module(task["batch"]["module"]).run(task["batch"]["task"], inputs)
    write_table(job.outputs[0], table)
