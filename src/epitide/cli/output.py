"""What the commands that fit a model print."""

import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

INCOMPLETE_SUBMISSION = 3  # an exit status


def deliver(analyse: Callable[[], Any], folder: Path) -> int:
    """Run an analysis with its progress on standard error, then save it and say what it found."""
    from epitide.analyses.results import require_writable

    require_writable(folder)
    log = logging.getLogger("epitide")
    log.setLevel(logging.INFO)
    log.handlers, log.propagate = [logging.StreamHandler()], False
    results = analyse()
    for note in results.notes:
        print(note, file=sys.stderr)
    report = results.save(folder)
    print(*results.summary, f"Report: {report}", sep="\n")
    return INCOMPLETE_SUBMISSION if results.withheld else 0
