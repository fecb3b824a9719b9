"""A study's tables, as the reference keeps them."""

from pathlib import Path

from epitide.files import write_bytes
from epitide.workflow.job import Job


def run(job: Job) -> None:
    for source, path in zip(job.inputs, job.outputs, strict=True):
        write_bytes(path, Path(source).read_bytes())
