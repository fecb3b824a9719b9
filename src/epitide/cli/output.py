"""What the commands that fit a model print."""

import logging
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from epitide.errors import InputError

INCOMPLETE_SUBMISSION = 3  # an exit status


def deliver(analyse: Callable[[], Any], folder: Path, checkpoints: Path | None = None) -> int:
    """Run an analysis with its progress on standard error, then save it and say what it found.

    Any `checkpoints` have then served their purpose. The exit status is returned.
    """
    from epitide.analyses.checkpoints import discard
    from epitide.analyses.folder import Folder

    Folder(folder).require_room([])
    log = logging.getLogger("epitide")
    log.setLevel(logging.INFO)
    log.handlers, log.propagate = [logging.StreamHandler()], False
    results = analyse()
    for note in results.notes:
        print(note, file=sys.stderr)
    try:
        report = results.save(folder)
    except InputError as error:
        raise InputError(f"{error}{_rescued(results, folder)}") from None
    if checkpoints:
        discard(checkpoints)
    print(*results.summary, f"Report: {report}", sep="\n")
    return INCOMPLETE_SUBMISSION if results.withheld else 0


def _rescued(results: Any, folder: Path) -> str:
    """Save results that their folder has refused in a new one, and say where."""
    for parent in (folder.expanduser(), Path.cwd(), None):
        with suppress(OSError):
            spare = Path(tempfile.mkdtemp(prefix="epitide-results-", dir=parent))
            with suppress(InputError):
                return f"\nThis run's results are in {results.save(spare).parent} instead."
            spare.rmdir()
    return ""
