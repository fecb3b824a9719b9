"""A JAX model in a process of the peers' environment. That process does its own timing."""

import json
import os
import subprocess
from contextlib import suppress
from typing import Any

import numpy as np

from benchmarks import ROOT
from benchmarks.errors import UnavailableError
from benchmarks.peers.environment import COMPILED, python
from benchmarks.peers.inputs import Inputs, to_json
from benchmarks.timing import Task
from epitide.arrays import Array

SOLVERS = ("scan", "diffrax")

_VARIABLES = {
    "JAX_PLATFORMS": "cpu",
    "JAX_ENABLE_X64": "1",
    "JAX_COMPILATION_CACHE_DIR": str(COMPILED / "jax"),
    "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
    # One thread, and each solver's loop as one kernel rather than a dispatch for each operation.
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false "
    "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=65536",
}


class Worker:
    def __init__(self, model: str, inputs: Inputs, solver: str) -> None:
        self._process = subprocess.Popen(
            [python(), "-m", "benchmarks.peers.jax.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            cwd=ROOT,
            env=os.environ | _VARIABLES,
        )
        self._ask(model=model, inputs=inputs, solver=solver)

    def evaluate(self, points: Array) -> tuple[Array, Array]:
        answer = self._ask(points=points, count=len(points), gradient=True)
        return np.array(answer["values"]), np.array(answer["gradients"])

    def task(self, points: Array, *, gradient: bool) -> Task:
        return lambda count: self._ask(points=points, count=count, gradient=gradient)["seconds"]

    def close(self) -> None:
        self._process.kill()
        self._process.communicate()

    def _ask(self, **request: Any) -> dict[str, Any]:
        with suppress(BrokenPipeError):
            print(to_json(request), file=self._process.stdin, flush=True)
        if answer := self._process.stdout.readline():
            return json.loads(answer)
        raise UnavailableError(f"JAX stopped with status {self._process.wait()}")
