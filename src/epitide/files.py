"""Writing files so that a reader never meets half of one."""

import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from epitide.errors import InputError


@contextmanager
def atomic(path: Path | str) -> Iterator[Path]:
    """Yield a temporary path that replaces `path` if, and only if, the block succeeds."""
    path = Path(path)
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("r+b") as written:  # Windows syncs only what it may write
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Check the folder's free space and permissions, then run again."
        ) from error
    finally:
        with suppress(OSError):
            partial.unlink()


def write_bytes(path: Path | str, content: bytes | memoryview) -> None:
    with atomic(path) as partial:
        partial.write_bytes(content)


def write_text(path: Path | str, text: str) -> None:
    write_bytes(path, text.encode())


def checksum(path: Path | str) -> str:
    """The SHA-256 of a file."""
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def locked(path: Path, seconds: float = 0) -> Iterator[bool]:
    """Hold a lock, and yield whether another process still has it after so long a wait.

    Some network file systems have no locks, and a read-only one has none to offer. The block then
    runs without, so the lock may only save work or prevent an annoyance.
    """
    import filelock

    with ExitStack() as stack:
        busy = False
        try:
            stack.enter_context(filelock.FileLock(path, seconds, fallback_to_soft=False))
        except OSError as error:
            busy = isinstance(error, filelock.Timeout)
        yield busy
