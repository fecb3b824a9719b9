"""Heun's method with unit steps, by `lax.scan` and by diffrax."""

from collections.abc import Callable
from dataclasses import replace

import diffrax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax

type Slope = Callable[[Array, Array], Array]  # of the state, given the transmission

# From a slope, a start, and the transmission before and after each step, to the state after each.
type Solver = Callable[[Slope, Array, Array, Array], Array]


class _HeunWithinSteps(diffrax.Heun):
    """The second stage falls just short of the step's end, where transmission may jump."""

    tableau = replace(diffrax.Heun.tableau, c=np.array([1 - 1e-9]))


def with_scan(slope: Slope, start: Array, before: Array, after: Array) -> Array:
    def step(state: Array, transmission: tuple[Array, Array]) -> tuple[Array, Array]:
        first = slope(state, transmission[0])
        state += (first + slope(state + first, transmission[1])) / 2
        return state, state

    return lax.scan(step, start, (before, after))[1]


def with_diffrax(slope: Slope, start: Array, before: Array, after: Array) -> Array:
    steps = len(before)

    def field(time: Array, state: Array, _: None) -> Array:
        step = (time + 1e-10).astype(int)  # a step's start has round-off
        return slope(state, jnp.where(time - step < 0.5, before[step], after[step]))

    solution = diffrax.diffeqsolve(
        diffrax.ODETerm(field),
        _HeunWithinSteps(),
        t0=0.0,
        t1=float(steps),
        dt0=1.0,
        y0=start,
        saveat=diffrax.SaveAt(steps=True),
        adjoint=diffrax.RecursiveCheckpointAdjoint(checkpoints=steps),
        max_steps=steps,
        throw=False,
    )
    return solution.ys
