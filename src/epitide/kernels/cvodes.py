"""The Adams and BDF solvers of SUNDIALS CVODES, called from compiled code.

A multistep method must start again at first order after a jump, so it does that only where
transmission jumps. The adjoint jumps at every observation, and would spend most of its steps on
starting again. So the gradient is Cash and Karp's one-step adjoint, along the steps that CVODES
took and from its states. A step too long for that explicit rule to be stable is taped in parts.
"""

from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from numba import carray, types

from epitide.errors import InputError
from epitide.fingerprint import code_hash, digest
from epitide.kernels.cache import c_function, inlined
from epitide.kernels.lanes import lane, zeroed_stack
from epitide.kernels.pointers import DOUBLES, address_of, after, stack
from epitide.kernels.system import (
    STEPS,
    TOLERANCE,
    System,
    constants_reader,
    dynamics,
    polynomial,
    reader,
    stable_steps,
    writer,
)

METHODS = {"adams": 1, "bdf": 2}  # CV_ADAMS, CV_BDF
_ONE_STEP = 2
_ROUND_OFF = 1e-10  # a smaller relative change of transmission is no jump
_BEGAN, _MODEL = 0, 1  # the callback's data: the time at which this interval began, and the `model`

_handle, _status, _real = types.int64, types.int32, types.float64  # SUNDIALS' objects are opaque
_CALLBACK = _status(_real, _handle, _handle, DOUBLES)


def _c(name: str, result: Any, *arguments: Any) -> Any:
    return types.ExternalFunction(name, result(*arguments))


_new_context = _c("SUNContext_Create", _status, _status, _handle)
_silence = _c("SUNContext_ClearErrHandlers", _status, _handle)
_new_vector = _c("N_VNew_Serial", _handle, _handle, _handle)
_values = _c("N_VGetArrayPointer", DOUBLES, _handle)
_new_matrix = _c("SUNDenseMatrix", _handle, _handle, _handle, _handle)
_new_linear = _c("SUNLinSol_Dense", _handle, _handle, _handle, _handle)
_new_iteration = _c("SUNNonlinSol_FixedPoint", _handle, _handle, _status, _handle)
_create = _c("CVodeCreate", _handle, _status, _handle)
_initialise = _c("CVodeInit", _status, _handle, _handle, _real, _handle)
_restart = _c("CVodeReInit", _status, _handle, _real, _handle)
_set_tolerances = _c("CVodeSStolerances", _status, _handle, _real, _real)
_set_data = _c("CVodeSetUserData", _status, _handle, DOUBLES)
_set_linear = _c("CVodeSetLinearSolver", _status, _handle, _handle, _handle)
_set_iteration = _c("CVodeSetNonlinearSolver", _status, _handle, _handle)
_set_stop = _c("CVodeSetStopTime", _status, _handle, _real)
_interpolate = _c("CVodeGetDky", _status, _handle, _real, _status, _handle)
_advance = _c("CVode", _status, _handle, _real, _handle, DOUBLES, _status)
_free = _c("CVodeFree", types.void, _handle)
_free_vector = _c("N_VDestroy", types.void, _handle)
_free_matrix = _c("SUNMatDestroy", types.void, _handle)
_free_linear = _c("SUNLinSolFree", _status, _handle)
_free_iteration = _c("SUNNonlinSolFree", _status, _handle)
_free_context = _c("SUNContext_Free", _status, _handle)

_MEMORY, _VECTOR, _CONTEXT, _MATRIX, _LINEAR, _ITERATION = range(6)
_ADAMS = METHODS["adams"]


@inlined
def _open(method: int, size: int, callback: int, data: Any, tolerance: float) -> Any:
    """An integrator's handles: fixed-point iteration for Adams, dense Newton for BDF."""
    made = np.zeros(6, np.int64)
    _new_context(0, np.int64(made[_CONTEXT:].ctypes.data))
    context = made[_CONTEXT]
    _silence(context)
    vector = made[_VECTOR] = _new_vector(size, context)
    carray(_values(vector), size)[:] = 0.0
    memory = made[_MEMORY] = _create(method, context)
    _initialise(memory, callback, 0.0, vector)
    _set_tolerances(memory, tolerance, tolerance)
    _set_data(memory, data)
    if method == _ADAMS:
        made[_ITERATION] = _new_iteration(vector, 0, context)
        _set_iteration(memory, made[_ITERATION])
    else:
        made[_MATRIX] = _new_matrix(size, size, context)
        made[_LINEAR] = _new_linear(vector, made[_MATRIX], context)
        _set_linear(memory, made[_LINEAR], made[_MATRIX])
    return made


@inlined
def _close(made: Any) -> None:
    _free(np.int64(made[_MEMORY:].ctypes.data))
    _free_iteration(made[_ITERATION])
    _free_linear(made[_LINEAR])
    _free_matrix(made[_MATRIX])
    _free_vector(made[_VECTOR])
    _free_context(np.int64(made[_CONTEXT:].ctypes.data))


def _slope_callback(system: System) -> Any:
    groups, count, room = system.groups, system.compartments, system.room
    flow, beta_at = dynamics(system)[0], polynomial(system.terms)[0]
    read, read_model, write = reader(groups, count), reader(groups, room), writer(groups, count)

    def callback(time: float, state: int, slope: int, data: Any) -> int:
        y, dy = zeroed_stack(count, groups), zeroed_stack(count, groups)
        model = zeroed_stack(room, groups)
        read_model(data, _MODEL, model)
        read(_values(state), 0, y)
        flow(beta_at(time - data[_BEGAN], model), y, model, 1.0, dy, dy)
        write(dy, _values(slope), 0)
        return 0

    return callback


@cache
def link(system: System) -> Any:
    """Load SUNDIALS, and give this system's callback the name that its solvers call."""
    _load_sundials()
    key = digest(code_hash(__name__), system)
    callback = c_function("cvodes_slope", key, _CALLBACK, lambda: _slope_callback(system))
    llvm.add_symbol(_symbol(system), callback.address)
    return callback


def _load_sundials() -> None:
    """A call to a symbol that a platform's build does not export would end the process."""
    library = find_spec("sundials4py")
    if library is not None and library.origin is not None:
        with suppress(RuntimeError):
            llvm.load_library_permanently(library.origin)
    called = (each for each in globals().values() if isinstance(each, types.ExternalFunction))
    if lacking := [each.symbol for each in called if not llvm.address_of_symbol(each.symbol)]:
        raise InputError(
            f"solver.method: adams and bdf need SUNDIALS, and sundials4py offers no {lacking[0]} "
            "on this machine. Use trapezoidal, rk45 or ckrk."
        )


def _symbol(system: System) -> str:
    return f"epitide_slope_{digest(system)}"


def forward(system: System, method: int) -> Any:
    """The solver, with the signature `FORWARD` and the tape of `epitide.kernels.runge_kutta`."""
    groups, terms, count, size = system.groups, system.terms, system.compartments, system.size
    room, symbol, data_room = system.room, _symbol(system), _MODEL + system.room * groups
    read_constants, read_polynomial = constants_reader(system), reader(groups, terms)
    read, write, write_model = reader(groups, count), writer(groups, count), writer(groups, room)
    beta_at = polynomial(terms)[0]

    def solve(
        intervals: int,
        control: Any,
        transmission: Any,
        mixing: Any,
        rates: Any,
        trajectory: Any,
        tape: Any,
    ) -> int:
        data, time = stack(data_room), stack(1)
        y, model = zeroed_stack(count, groups), zeroed_stack(room, groups)
        read_constants(mixing, rates, model)
        made = _open(method, size, address_of(symbol), data, control[TOLERANCE])
        memory, vector, state = made[_MEMORY], made[_VECTOR], _values(made[_VECTOR])
        budget, fewest = int(control[STEPS]) * intervals, stable_steps(rates, count - 2)
        rows, failed = 0, False
        read(trajectory, 0, y)
        for interval in range(intervals):
            before, smooth = beta_at(1.0, model), interval > 0
            read_polynomial(transmission, interval * terms * groups, model)
            write_model(model, data, _MODEL)
            for group in range(groups):
                smooth &= abs(lane(model[0] - before, group)) <= _ROUND_OFF * lane(before, group)
            if not smooth:
                time[0] = 0.0
                write(y, state, 0)
                _restart(memory, 0.0, vector)
            began = data[_BEGAN] = time[0]
            _set_stop(memory, began + 1)
            while time[0] < began + 1 and not failed:
                u, budget = time[0] - began, budget - 1
                failed = budget < 0 or _advance(memory, began + 1, vector, time, _ONE_STEP) < 0
                h = time[0] - began - u
                parts = 0 if failed else 1 + int(h * fewest)
                for part in range(parts):
                    row = after(tape, 1 + (rows + part) * (size + 2))
                    row[0], row[1] = u + part * h / parts, h / parts
                    write(y, row, 2)
                    if parts > 1:
                        _interpolate(memory, began + row[0] + row[1], 0, vector)
                    read(state, 0, y)
                rows += parts
            write(y, trajectory, (interval + 1) * size)
        _close(made)
        tape[0] = rows
        return int(failed)

    return solve
