"""Estimates on disk, with the status of the fits behind them, so that a verdict needs no fit."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from pathlib import Path

from epitide.errors import InputError
from epitide.files import write_text
from epitide.workflow.claims.findings import Estimate


def write_estimates(
    path: Path | str, estimates: Mapping[str, Estimate], status_of: Callable[[str], str]
) -> None:
    fits = dict.fromkeys(fit for each in estimates.values() for fit in each.fits)
    content = {
        "estimates": {name: asdict(each) for name, each in estimates.items()},
        "statuses": {fit: status_of(fit) for fit in fits},
    }
    write_text(path, json.dumps(content, indent=1, default=lambda number: number.item()) + "\n")


def read_estimates(paths: Iterable[Path | str]) -> tuple[dict[str, Estimate], dict[str, str]]:
    """The estimates by claim, and the statuses by fit."""
    estimates, statuses = dict[str, Estimate](), dict[str, str]()
    for path in paths:
        try:
            content = json.loads(Path(path).read_text(encoding="utf-8"))
            estimates |= {name: Estimate(**each) for name, each in content["estimates"].items()}
            statuses |= content["statuses"]
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise InputError(
                f"{path}: cannot be read ({error}). Delete it and run again."
            ) from error
    return estimates, statuses
