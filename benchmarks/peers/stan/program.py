"""A Stan program with its data, loaded into this process: no server, files or interpreter."""

import ctypes
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np

from benchmarks.errors import UnavailableError
from benchmarks.implementation import Native
from benchmarks.peers.inputs import Inputs, to_json
from benchmarks.peers.stan.build import library
from epitide.arrays import Array

ADAPTIVE_SOLVERS = {"rk45": 1, "ckrk": 2}  # the values of `solver` in seir.stan

_Listener = ctypes.CFUNCTYPE(
    ctypes.c_int64, ctypes.POINTER(ctypes.c_double), ctypes.c_int64, ctypes.c_int64
)


class Tuning(ctypes.Structure):
    """As in harness.cpp. The step size is always learnt in warm-up, the metric only if asked."""

    _fields_ = (
        *((name, ctypes.c_int64) for name in ("seed", "warmup", "dense", "learn_metric")),
        ("target_accept", ctypes.c_double),
    )


@dataclass
class Chain:
    """Every iteration, warm-up included."""

    positions: list[Array] = field(default_factory=list)
    gradients: list[int] = field(default_factory=list)
    diverged: list[bool] = field(default_factory=list)
    cpu_seconds: list[float] = field(default_factory=list)  # since the chain's start


class Program:
    def __init__(self, name: str, inputs: Inputs) -> None:
        try:
            self._library = ctypes.CDLL(library(name))
        except OSError as error:
            raise UnavailableError(f"{name}.stan cannot be loaded ({error})") from None
        self._library.construct.restype = ctypes.c_void_p
        self._model = self._library.construct(to_json(inputs).encode())
        if not self._model:
            raise UnavailableError(f"{name}.stan refused its data")

    def density(self) -> Native:
        functions = self._library.value, self._library.value_and_gradient
        value, both = (ctypes.cast(function, ctypes.c_void_p).value for function in functions)
        return Native(value, both, self._model, self)

    def sample(self, tuning: Tuning, start: Array, inverse_metric: Array, seconds: float) -> Chain:
        """One chain of NUTS, for as many iterations as these CPU seconds allow."""
        chain, began = Chain(), time.process_time()

        def record(position: Array, gradients: int, diverged: int) -> bool:
            chain.positions.append(np.array(position[: len(start)]))
            chain.gradients.append(gradients)
            chain.diverged.append(bool(diverged))
            chain.cpu_seconds.append(time.process_time() - began)
            return chain.cpu_seconds[-1] < seconds

        arrays = (np.ascontiguousarray(array).ctypes for array in (start, inverse_metric))
        arguments = ctypes.c_void_p(self._model), ctypes.byref(tuning), *arrays, _Listener(record)
        with ThreadPoolExecutor(1) as pool:  # in this thread, the callback would swallow Ctrl-C
            try:
                failed = pool.submit(self._library.sample, *arguments).result()
            finally:
                seconds = 0  # ends the chain
        if failed:
            raise UnavailableError("Stan's sampler stopped with an error")
        return chain
