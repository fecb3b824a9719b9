"""Running a job for a rule's script: in a fork of `server` if one is running, or else here."""

import json
import os
import socket
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from epitide.machine import end_with
from epitide.workflow.job import Job

SERVER = "EPITIDE_JOB_SERVER"  # the environment variable that holds its socket's path
SERVED = "EPITIDE_JOB_PYTHON"  # and the one that says which Python environment it serves
LAUNCHER = "EPITIDE_LAUNCHER"  # the process of a local run, which no job may outlive


def run_job(job: Job) -> None:
    """Call `run` of the module `epitide.workflow.jobs.<kind>`, and exit with its status."""
    request, kind = {"job": asdict(job), "folder": str(Path.cwd())}, job.task["kind"]
    if LAUNCHER in os.environ:
        end_with(int(os.environ[LAUNCHER]))
    if os.environ.get(SERVED) != sys.prefix:  # as in a conda environment or a container
        sys.exit(_perform_here(request))
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[SERVER])
        except OSError:
            sys.exit(_perform_here(request))
        connection.sendall(json.dumps(request, default=str).encode() + b"\n")
        status = connection.recv(1)
    sys.exit(status[0] if status else f"The job '{kind}' was killed, perhaps for lack of memory.")


def _perform_here(request: dict[str, Any]) -> int:
    from epitide.workflow.execution import perform  # a script that is served is spared its imports

    return perform(request)
