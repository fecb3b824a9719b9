"""Standard output and error that may lose their reader, as to `head`, without ending the work."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO


class _Stream:
    """After a failed write, all further output is discarded, also that of later subprocesses."""

    def __init__(self, stream: TextIO, faults: list[OSError]) -> None:
        self._stream, self._faults = stream, faults

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            self._faults += [] if isinstance(error, BrokenPipeError) else [error]
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


@contextmanager
def surviving_closure() -> Iterator[list[OSError]]:
    """Yield a list that collects standard output's other faults, such as a full disk."""
    # A descriptor that was closed from the start would go to the next file that is opened.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    faults = list[OSError]()
    with os.fdopen(descriptor, "w", encoding="utf-8") as nowhere:
        output: Any = _Stream(sys.stdout or nowhere, faults)
        errors: Any = _Stream(sys.stderr or nowhere, [])
        with redirect_stdout(output), redirect_stderr(errors):
            try:
                yield faults
            finally:
                output.flush()
                errors.flush()
