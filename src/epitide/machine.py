"""What a process needs to know of the machine and the environment that it runs in."""

import gc
import os
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

_HARMLESS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER")
_PROCESS_BYTES = 0.7e9  # of one that compiles and fits a model
_CONTROL_GROUPS, _OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def usable_cores() -> int:
    """As many as a container's quota allows, and as its memory can give a process each."""
    import loky

    workers = int(_memory() // _PROCESS_BYTES) - 1  # the parent needs as much
    return max(min(loky.cpu_count(), workers), 1)


def _memory() -> int:
    """In bytes: the machine's, or any lower limit of our control group or of one around it."""
    import psutil

    limits = [psutil.virtual_memory().total]
    for line in _OWN_GROUPS.read_text().splitlines() if _OWN_GROUPS.exists() else ():
        _, controllers, group = line.split(":", 2)
        name = "memory.limit_in_bytes" if controllers else "memory.max"  # versions 1 and 2
        for place in (own := Path(group.lstrip("/")), *own.parents):
            with suppress(OSError, ValueError):  # there is none, or it is "max"
                limits.append(int((_CONTROL_GROUPS / controllers / place / name).read_text()))
    return min(limits)


def is_writable(folder: Path) -> bool:
    """Whether a file can be made in a folder, which may itself have yet to be made."""
    try:
        existing = next(filter(os.path.lexists, (folder, *folder.absolute().parents)))
        tempfile.TemporaryFile(dir=existing).close()
    except OSError:
        return False
    return True


def end_with(pid: int) -> None:
    """End this process when that one has ended, even if it was killed and could tell nobody."""
    import psutil

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            other = psutil.Process(pid)
            while other.is_running() and other.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.25)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def collect_garbage_rarely() -> None:
    """For a process of our own. Imports and compilers make many objects that all stay alive."""
    gc.set_threshold(50_000, 20, 100)


def ignore_numba_variables() -> None:
    """For a process of our own, before it imports numba, which reads some of them only then."""
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        if name not in _HARMLESS:
            del os.environ[name]
