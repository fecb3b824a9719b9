"""Downloading an upstream file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from epitide.datasets.download import download
from epitide.workflow.settings import load_settings


def run(name: str, overrides: Mapping[str, Any], path: str) -> None:
    """The mirror is read here rather than passed as a parameter, so changing it reruns nothing."""
    settings = load_settings(overrides)
    download(settings.downloads[name], Path(path), base=settings.download_base)
