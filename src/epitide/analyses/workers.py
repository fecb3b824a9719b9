"""Many independent tasks on several cores, where one task's crash loses no other."""

import gc
import os
from collections.abc import Callable, Generator, Sequence
from importlib import import_module
from multiprocessing import current_process
from typing import Any

import loky
from threadpoolctl import threadpool_limits

from epitide.machine import end_with
from epitide.streams import surviving_closure

_FEWEST = 4  # tasks, which then repay each worker's imports
_IDLE_SECONDS = 30
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_ENVIRONMENT = _ONE_THREAD | {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e9"}  # importing PyMC is no leak


class CrashError(RuntimeError):
    """A worker died, as when the system ends it for want of memory."""


def workers_for(tasks: int, cores: int) -> int:
    """A worker of the user's own `multiprocessing.Pool` may have none."""
    return min(cores, tasks) if tasks >= _FEWEST and not current_process().daemon else 1


def each[Task, Result](
    work: Callable[[Task], Result], tasks: Sequence[Task], workers: int
) -> Generator[Result | Exception]:
    """In order, what each task returned or raised. One worker is this process itself.

    Other workers begin at once, so the caller may do something else before it asks for results.
    """
    if workers == 1:
        return (_caught(work, task) for task in tasks)
    results = _collected(work, tasks, workers)
    next(results)
    return results


def prepare(module: str, workers: int) -> None:
    """Have idle workers import a module that they will need."""
    for _ in range(workers if workers > 1 else 0):
        _submitted(_load, module, workers)


def stop(workers: int) -> None:
    """End any idle workers, for a process that will exit without its usual clearing up."""
    if workers > 1:
        _pool(workers).shutdown()


def _load(module: str) -> None:
    import_module(module)
    gc.freeze()  # or each collection would go through all that was imported


def _submitted(work: Callable[[Any], Any], task: Any, workers: int) -> Any:
    return _pool(workers).submit(_in_a_worker, work, task)


def _in_a_worker(work: Callable[[Any], Any], task: Any) -> Any:
    with surviving_closure():
        return _caught(work, task)


def _collected(work: Callable[[Any], Any], tasks: Sequence[Any], workers: int) -> Generator[Any]:
    """After one empty turn, from which on closing it ends the workers."""
    try:
        futures = [_submitted(work, task, workers) for task in tasks]
        yield None
        for task in tasks:
            try:
                yield futures.pop(0).result()
            except loky.BrokenProcessPool:
                yield _alone(work, task, workers)
    except BaseException:  # such as an interrupt
        _pool(workers).shutdown(kill_workers=True)
        raise


def _alone(work: Callable[[Any], Any], task: Any, workers: int) -> Any:
    """A crash ends every waiting task, so each is tried again with no other beside it."""
    try:
        return _submitted(work, task, workers).result()
    except loky.BrokenProcessPool:
        return CrashError("Its process was ended, perhaps for want of memory")


def _caught(work: Callable[[Any], Any], task: Any) -> Any:
    try:
        with threadpool_limits(1):  # the number of threads changes round-off
            return work(task)
    except Exception as error:
        return error


def _pool(workers: int) -> Any:
    """Unlike those of `multiprocessing`, these workers do not run the user's script again."""
    return loky.get_reusable_executor(
        workers,
        timeout=_IDLE_SECONDS,
        env=_ENVIRONMENT,
        initializer=end_with,
        initargs=(os.getpid(),),
    )
