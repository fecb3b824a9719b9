"""Timing several tasks so that a busy machine treats them alike."""

import math
import time
from collections.abc import Callable, Mapping

type Task = Callable[[int], float]  # does its work so many times, and returns the CPU seconds

_BATCH_SECONDS = 0.05


def repeated(work: Callable[[], object]) -> Task:
    """A task for work that is long beside a Python call."""

    def task(count: int) -> float:
        began = time.process_time()
        for _ in range(count):
            work()
        return time.process_time() - began

    return task


def least_seconds[Key](tasks: Mapping[Key, Task], repeats: int) -> dict[Key, float]:
    """Each task's cost: its mean in the fastest of several batches, which the tasks run in turn."""
    counts = {key: _batch_size(task) for key, task in tasks.items()}
    least = dict.fromkeys(tasks, math.inf)
    for _ in range(repeats):
        for key, task in tasks.items():
            least[key] = min(least[key], task(counts[key]) / counts[key])
    return least


def _batch_size(task: Task) -> int:
    task(1)  # may compile
    count = 1
    while (seconds := task(count)) < _BATCH_SECONDS / 4:
        count *= 4
    return math.ceil(count * _BATCH_SECONDS / seconds)
