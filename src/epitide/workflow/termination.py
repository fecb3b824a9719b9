"""Ending a local run promptly. On SIGTERM, Snakemake alone would wait for every running fit."""

import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def ending_jobs_on_sigterm() -> Iterator[None]:
    """Python reports each signal to a socket too, so Snakemake can keep its own handler."""
    heard, told = socket.socketpair()
    told.setblocking(False)

    def listen() -> None:
        with heard:
            while number := heard.recv(1):
                jobs = psutil.Process().children(True) if number[0] == signal.SIGTERM else []
                for job in jobs:
                    with suppress(psutil.NoSuchProcess):
                        job.kill()

    threading.Thread(target=listen, daemon=True).start()
    with told:
        earlier = signal.set_wakeup_fd(told.fileno())
        try:
            yield
        finally:
            signal.set_wakeup_fd(earlier)
