"""Running a step for a rule's script: in a fork of `server` if one is running, or else here."""

import gc
import json
import logging
import os
import socket
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from epitide.errors import InputError

SERVER = "EPITIDE_STEP_SERVER"  # the environment variable that holds its socket's path


def run_step(step: str, log: str, **arguments: Any) -> None:
    """Call `run` of the module `epitide.steps.<step>`, and exit with its status."""
    request = {"step": step, "log": log, "arguments": arguments, "folder": Path.cwd()}
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[SERVER])
        except (KeyError, OSError):
            sys.exit(perform(request))
        connection.sendall(json.dumps(request, default=str).encode() + b"\n")
        status = connection.recv(1)
    sys.exit(status[0] if status else f"The step '{step}' was killed, perhaps for lack of memory.")


def perform(request: dict[str, Any]) -> int:
    """Send progress to the terminal and the rule's log. A user's fault gets no traceback."""
    os.chdir(request["folder"])
    log = logging.getLogger("epitide")
    log.setLevel(logging.INFO)
    log.propagate = False
    log.addHandler(logging.StreamHandler())
    log.addHandler(logging.FileHandler(request["log"], "w", encoding="utf-8"))
    logging.raiseExceptions = False  # a full disk is reported by the step, not by its log
    try:
        function(request["step"])(**request["arguments"])
    except InputError as error:
        log.error("%s", error)
        return 2
    except Exception:
        log.exception("This is a fault in Epitide. Please report it, with this log.")
        return 1
    gc.freeze()  # spares the exiting interpreter a last walk over every object
    return 0


def function(step: str) -> Callable[..., None]:
    return import_module(f"epitide.steps.{step}").run
