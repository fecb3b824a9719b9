"""What a process needs to know of the machine and the environment that it runs in."""

import gc
import os

_HARMLESS = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS", "NUMBA_THREADING_LAYER")


def usable_cores() -> int:
    """Those that this process may run on, where the system says so."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def collect_garbage_rarely() -> None:
    """For a process of our own. Imports and compilers make many objects that all stay alive."""
    gc.set_threshold(50_000, 20, 100)


def ignore_numba_variables() -> None:
    """For a process of our own, before it imports numba, which reads some of them only then."""
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        if name not in _HARMLESS:
            del os.environ[name]
