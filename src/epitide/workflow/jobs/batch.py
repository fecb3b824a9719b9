"""One batch of small fits, from its inputs to its table."""

from importlib import import_module
from pathlib import Path

from epitide.fingerprint import seed_for
from epitide.tables import write_table
from epitide.workflow.claims.inputs import Inputs
from epitide.workflow.job import Job
from epitide.workflow.steps import resuming


def run(job: Job) -> None:
    task, data, fits = job.task, job.named.get("data", []), job.named.get("fits", [])
    seed, batch = seed_for(task["seed"], task["study"]), import_module(task["batch"]["module"])
    with resuming(job) as once:
        inputs = Inputs(seed, data, {Path(fit).stem: fit for fit in fits}, once=once)
        write_table(job.outputs[0], batch.run(task["batch"]["task"], inputs))
