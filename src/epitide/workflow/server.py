"""A process that imports the libraries once, and forks itself for each job of a local run.

Importing PyMC and numba takes longer than most fits do. A fork has them loaded, and is still a
process of its own. Without the server, as on a cluster, each job does its own importing.
Only Linux gets one: Windows has no fork, and macOS's system libraries do not survive one.
"""

import gc
import json
import os
import select
import signal
import socket
import socketserver
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from epitide.fingerprint import code_hash
from epitide.workflow.dispatch import SERVED, SERVER
from epitide.workflow.execution import function, perform

_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")}
_ON_DEMAND = (
    "epitide.inference.cached.density",
    "epitide.models.seir.model",
    "epitide.models.seeiir.model",
)
_MOST_JOBS = 1024  # Snakemake decides how many run


@contextmanager
def serving() -> Iterator[None]:
    """Keep a server for the jobs that start meanwhile. Only this user can reach its socket."""
    with tempfile.TemporaryDirectory(prefix="epitide-") as folder, ExitStack() as stack:
        os.environ[SERVER] = str(Path(folder, "socket"))
        os.environ[SERVED] = sys.prefix
        stack.callback(os.environ.pop, SERVER)
        stack.callback(os.environ.pop, SERVED)
        with suppress(OSError):  # such as a path too long for a socket; jobs manage without
            stack.enter_context(_start(os.environ[SERVER]))
        yield


def _start(address: str) -> subprocess.Popen[bytes]:
    """Listen first, so that a job that comes before the server is up waits for it."""
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen(_MOST_JOBS)
        return subprocess.Popen(
            [sys.executable, "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            env=os.environ | _ONE_THREAD,
            pass_fds=[listener.fileno()],
        )


class _Server(socketserver.ForkingUnixStreamServer):
    max_children = _MOST_JOBS

    def __init__(self, listener: int) -> None:
        super().__init__("", socketserver.BaseRequestHandler, bind_and_activate=False)
        self.socket.close()
        self.socket = socket.socket(fileno=listener)

    def verify_request(self, request: Any, client_address: Any) -> bool:
        """Read the request before forking, so that what it imports serves later ones too."""
        line = request.makefile("rb").readline()
        if not line.endswith(b"\n"):
            return False
        self.job = json.loads(line)
        with suppress(Exception):  # the fork meets the same fault, and logs it
            task = self.job["job"]["task"]
            _warm_up(task["kind"], task.get("module"))
        return True

    def finish_request(self, request: Any, client_address: Any) -> None:
        threading.Thread(target=_end_with, args=[request], daemon=True).start()
        request.sendall(bytes([perform(self.job)]))


@cache
def _warm_up(kind: str, own_module: str | None) -> None:
    function(kind)
    if own_module:
        import_module(own_module)
    if kind == "figures":
        import_module("epitide.report.drawing").rehearse()
    if kind in ("fit", "batch"):
        for module in _ON_DEMAND:
            import_module(module)
        code_hash(*_ON_DEMAND)  # of the code as it is loaded, should its files be edited later
        import_module("numba.core.registry").cpu_target.target_context.refresh()
    gc.freeze()


def _end_with(connection: socket.socket) -> None:
    """A fork must not outlive the script that asked for it."""
    with suppress(OSError):
        connection.recv(1)
    os._exit(1)


def _serve(listener: int) -> None:
    """Serve until the launcher closes our standard input, as its death also does."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with suppress(OSError), _Server(listener) as server:
        while sys.stdin not in select.select([sys.stdin, server], [], [])[0]:
            server.handle_request()
            server.collect_children()


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
