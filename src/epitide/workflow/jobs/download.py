"""Downloading an upstream file."""

from pathlib import Path

from epitide.datasets.download import download
from epitide.workflow.job import Job
from epitide.workflow.settings import load_settings


def run(job: Job) -> None:
    settings = load_settings(job.task["config"])
    download(
        settings.downloads[job.task["source"]], Path(job.outputs[0]), base=settings.download_base
    )
