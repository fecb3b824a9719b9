"""The compartmental kernel as a differentiable PyTensor operation.

A solver is machine code of its own, and the graph gets its address as data. One compiled model
therefore serves every solver, tolerance and number of groups.
"""

from functools import cache
from typing import Any

import numpy as np
import pytensor
from numpy import ascontiguousarray as dense

from epitide.arrays import Array
from epitide.fingerprint import code_hash, digest
from epitide.kernels import cvodes, runge_kutta
from epitide.kernels.cache import c_function, compiled
from epitide.kernels.op import Differentiable, Tensor
from epitide.kernels.pointers import call
from epitide.kernels.system import ADJOINT, FORWARD, STEPS, System

_FORWARD, _ADJOINT = 2, 3  # places in `control`, after STEPS and TOLERANCE


def solve(
    system: System,
    transmission: Tensor,
    mixing: Tensor,
    initial: Tensor,
    rates: Tensor,
    *,
    method: str,
    steps: int,
    tolerance: float,
) -> Tensor:
    """The state at the ends of unit intervals, as (time, compartment, group), from time 0.

    `transmission` is (interval, power, group); see `epitide.kernels.system` for the rest. Fixed
    methods take `steps` steps an interval. Adaptive ones may take as many on average, and give
    NaN if they fail, which rejects the point.
    """
    addresses = [function.address for function in _solver(system, method)]
    control = pytensor.shared(np.array([steps, tolerance, *addresses], dtype=float))
    return _SOLVE(transmission, mixing, initial, rates, control)[0]


@cache
def _solver(system: System, method: str) -> tuple[Any, Any]:
    family: Any = cvodes if method in cvodes.METHODS else runge_kutta
    rule = cvodes.METHODS.get(method) or runge_kutta.TABLEAUS[method]
    if family is cvodes:
        cvodes.link(system)
    key = digest(code_hash(family.__name__), system)
    return (
        c_function(method, key, FORWARD, lambda: family.forward(system, rule)),
        c_function(method, key, ADJOINT, lambda: family.adjoint(system, rule)),
    )


@compiled
def _forward(
    transmission: Array, mixing: Array, initial: Array, rates: Array, control: Array
) -> tuple[Array, Array]:
    intervals, (compartments, groups) = len(transmission), initial.shape
    trajectory = np.empty((intervals + 1, compartments, groups))
    for compartment in range(compartments):
        for group in range(groups):
            trajectory[0, compartment, group] = initial[compartment, group]
    tape = np.empty(1 + intervals * int(control[STEPS]) * (initial.size + 2))
    model = (dense(transmission), dense(mixing), dense(rates))
    if call(int(control[_FORWARD]), (intervals, control, *model, trajectory, tape)):
        trajectory.fill(np.nan)
        tape[0] = np.nan
    return trajectory, tape


@compiled
def _adjoint(
    transmission: Array,
    mixing: Array,
    initial: Array,
    rates: Array,
    control: Array,
    tape: Array,
    cotangent: Array,
) -> tuple[Array, Array, Array]:
    bars = np.empty(transmission.shape), np.empty(mixing.shape), np.empty(initial.shape)
    model = (dense(transmission), dense(mixing), dense(rates))
    arguments = (len(transmission), control, *model, tape, dense(cotangent), *bars)
    if np.isnan(tape[0]) or call(int(control[_ADJOINT]), arguments):
        bars[0].fill(np.nan)
        bars[1].fill(np.nan)
        bars[2].fill(np.nan)
    return bars


_SOLVE = Differentiable(_forward, (3, 1), _adjoint, parameters=3)
