"""Doing a job in this process: its log, its record, its cost and its exit status."""

import gc
import logging
import os
from collections.abc import Callable
from importlib import import_module
from typing import Any

from epitide.errors import InputError
from epitide.machine import collect_garbage_rarely, ignore_numba_variables
from epitide.streams import surviving_closure
from epitide.workflow import spares
from epitide.workflow.costs import meter
from epitide.workflow.job import Job
from epitide.workflow.origins import Origins
from epitide.workflow.records import recording, run_of

_UNSUITED = (
    "%s: your data for %s lack a date or a name that the study asks for (%s). Change the settings "
    "of %s to suit them, or add it to your files. The job's log shows where it was asked for."
)


@surviving_closure()
def perform(request: dict[str, Any]) -> int:
    """Progress goes to the log, and faults to the terminal too: a user's without a traceback."""
    os.chdir(request["folder"])
    ignore_numba_variables()
    collect_garbage_rarely()
    job = Job(**request["job"])
    log, used = logging.getLogger("epitide"), meter(job.rule)
    log.setLevel(logging.INFO)
    log.propagate = False
    log.addHandler(terminal := logging.StreamHandler())
    terminal.setLevel(logging.WARNING)
    log.addHandler(logging.FileHandler(job.log, "w", encoding="utf-8"))
    logging.getLogger("pymc").handlers = log.handlers
    logging.raiseExceptions = False  # a full disk is reported by the job, not by its log
    try:
        with recording(job):
            spares.run(job, function(job.task["kind"]))
    except InputError as error:
        log.error("%s", error)
        return 2
    except (MemoryError, OSError) as error:
        log.exception("%r is a fault of the machine. Mend it, and run again.", error)
        return 1
    except Exception as error:
        if isinstance(error, LookupError) and (other := _other_data(job)):
            log.info("", exc_info=True)
            log.error(_UNSUITED, job.outputs[0], ", ".join(other), error, job.task.get("study"))
            return 2
        log.exception("This is a fault in Epitide. Please report it, with this log.")
        return 1
    log.info("%s", used())
    gc.freeze()  # spares the exiting interpreter a last walk over every object
    return 0


def _other_data(job: Job) -> list[str]:
    return list(Origins(run_of(job.outputs[0])).foreign(job.inputs))


def function(kind: str) -> Callable[[Job], None]:
    return import_module(f"epitide.workflow.jobs.{kind}").run
