"""How much memory some work needs."""

import resource
import sys
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pyarrow as pa


def peak_allocated(work: Callable[[], object]) -> int:
    """The most bytes that `work` holds at once, in Python, NumPy and numba."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def peak_of_arrow() -> int:
    """The most bytes that this process has held in Arrow, where pandas keeps its text."""
    return pa.default_memory_pool().max_memory()


def peak_resident() -> int:
    """The most bytes that this process has had in memory."""
    if sys.platform != "linux":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux that figure starts at the parent's.
    return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def in_fresh_process[Result](function: Callable[..., Result], *arguments: object) -> Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()
