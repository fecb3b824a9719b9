"""Doing one region's job: what of it is kept for a later run, and what to do if it fails."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses.checkpoints import keep
from epitide.analyses.rt.job import Job
from epitide.analyses.workers import CrashError
from epitide.inference.store import CONVERGED, TIMED_OUT


def attempt(work: Callable[[Job], Any], task: tuple[Job, Path | None]) -> Any:
    """The result goes to any checkpoint, unless the time limit may have cut a fit or its retry
    short. It is an outcome with a `fit`, or a table with a `status`."""
    (job, checkpoint), began = task, time.monotonic()
    result = work(job)
    if checkpoint:
        is_table = isinstance(result, pd.DataFrame)
        statuses = set(result.status) if is_table else {result.fit.attrs["status"]}
        in_time = time.monotonic() - began < job.sampler.time_limit and TIMED_OUT not in statuses
        if in_time or statuses == {CONVERGED}:
            keep(checkpoint, result)
    return result


def remedy(error: Exception) -> str:
    """For an error that is no fault of the input."""
    if isinstance(error, MemoryError | CrashError):
        return f"{str(error) or 'Memory ran out'}. Run again with more memory or fewer --cores."
    if isinstance(error, OSError | ImportError):
        return f"The fault is in the machine or the installation: {error}. Mend it, and run again."
    # Such as nutpie's, if no chain can start, or Python's, if no thread can.
    return f"Run again, with another --seed if it recurs. The error was {error!r}."
