"""The process that runs JAX. It answers each line of JSON on standard input with another.

The first line names the model and gives its inputs. The others ask for values or for a timing.
"""

import json
import sys
import time
from functools import cache
from types import SimpleNamespace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from benchmarks.peers.jax import models, solvers


@cache
def compiled_loop(log_density: models.LogDensity, gradient: bool) -> Any:
    """A function that evaluates `count` times, cycling through the points, in one call of XLA."""

    def loop(points: Array, count: int) -> tuple[Array, Array]:
        def evaluate(evaluation: Array, results: tuple[Array, Array]) -> tuple[Array, Array]:
            row, (values, slopes) = evaluation % len(points), results
            if not gradient:
                return values.at[row].set(log_density(points[row])), slopes
            value, slope = jax.value_and_grad(log_density)(points[row])
            return values.at[row].set(value), slopes.at[row].set(slope)

        return lax.fori_loop(0, count, evaluate, (jnp.zeros(len(points)), jnp.zeros_like(points)))

    return jax.jit(loop)


def serve() -> None:
    opening = json.loads(sys.stdin.readline())
    inputs = {k: np.array(v) if isinstance(v, list) else v for k, v in opening["inputs"].items()}
    solver = getattr(solvers, f"with_{opening['solver']}")
    log_density = getattr(models, opening["model"])(SimpleNamespace(**inputs), solver)
    print("{}", flush=True)
    for request in map(json.loads, sys.stdin):
        loop, points = compiled_loop(log_density, request["gradient"]), jnp.array(request["points"])
        began = time.process_time()
        values, slopes = jax.block_until_ready(loop(points, request["count"]))
        seconds = time.process_time() - began
        answer = {"values": values.tolist(), "gradients": slopes.tolist(), "seconds": seconds}
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    serve()
