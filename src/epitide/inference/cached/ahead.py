"""Compiling what nearly every model needs, on a second core, while the first builds its model."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pytensor
import pytensor.tensor as pt

from epitide.caches import cache_folders
from epitide.kernels.cache import NUMBA_FAULT
from epitide.kernels.convolution import convolve
from epitide.kernels.counts import QUADRATIC, log_probability
from epitide.kernels.environment import standard_settings
from epitide.kernels.linear import linear
from epitide.machine import collect_garbage_rarely, end_with


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Only while the disk cache is empty. Whatever is not there in time is compiled as usual."""
    if not _cache_is_empty():
        yield
        return
    quiet = subprocess.DEVNULL
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid())]
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as helper:
        try:
            yield
        finally:
            helper.kill()


def _cache_is_empty() -> bool:
    return not NUMBA_FAULT and not any(any(each.glob("model-*")) for each in cache_folders())


@standard_settings()
def _compile() -> None:
    """In the order in which a model comes to need them."""
    one, x = np.ones((1, 1)), pt.vector()
    mean = linear(one, convolve(linear(one, linear(one, x, (1,)), (1, 1)), one[0]), (1, 1))
    counts = one.astype(np.int64)
    density = log_probability(counts, mean, one, QUADRATIC * counts).sum()
    pytensor.function([x], pt.grad(density, x), mode="FAST_COMPILE")(one[0])

    from epitide.inference.cached.bridge import callbacks

    callbacks()


if __name__ == "__main__":
    end_with(int(sys.argv[1]))
    collect_garbage_rarely()
    _compile()
