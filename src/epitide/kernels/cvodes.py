"""The Adams and BDF solvers of SUNDIALS CVODES, called from compiled code.

The forward solve tapes each step as `(u, h, state)`, with a last row of h = 0 to close each
interval. The gradient solves the continuous adjoint backwards by the same method and tolerance,
on a cubic Hermite interpolation of that tape. Both restart at each interval's end, where
transmission may jump and the adjoint always does.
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
from epitide.kernels.pointers import DOUBLES, address_of, after, doubles_at, stack
from epitide.kernels.system import STEPS, TOLERANCE, System, copier, dynamics, zeroer

METHODS = {"adams": 1, "bdf": 2}  # CV_ADAMS, CV_BDF
_NORMAL, _ONE_STEP = 1, 2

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
_set_budget = _c("CVodeSetMaxNumSteps", _status, _handle, _handle)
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


# The callbacks' data: the tape's address, the current row in it, the adjoint's two scales, and
# then the model (polynomial, mixing, rates). Floats hold addresses exactly.
_TAPE, _ROW, _STATE_SCALE, _MIXING_SCALE, _MODEL = range(5)


def _layout(system: System) -> tuple[int, int, int]:
    """Where mixing and rates start in the callbacks' data, and that data's length."""
    mixing = _MODEL + system.terms * system.groups
    rates = mixing + system.groups**2
    return mixing, rates, rates + 2 * system.stages


def _slope_callback(system: System) -> Any:
    slope, (mixing, rates, _) = dynamics(system)[0], _layout(system)

    def callback(u: float, y: int, dy: int, data: Any) -> int:
        polynomial = after(data, _MODEL)
        slope(u, _values(y), polynomial, after(data, mixing), after(data, rates), _values(dy))
        return 0

    return callback


def _adjoint_callback(system: System) -> Any:
    """In reversed time, the slopes of the cotangents of state, polynomial and constants."""
    (slope, pull_back), (at_mixing, at_rates, _) = dynamics(system), _layout(system)
    size, width, pairs = system.size, system.terms * system.groups, system.groups**2
    sums = width + system.constants
    zero = zeroer(sums)

    def callback(back: float, bar: int, bar_slope: int, data: Any) -> int:
        u, out = 1 - back, _values(bar_slope)
        polynomial, mixing, rates = (
            after(data, _MODEL),
            after(data, at_mixing),
            after(data, at_rates),
        )
        row = after(doubles_at(int(data[_TAPE])), 1 + int(data[_ROW]) * (size + 2))
        while u < row[0] and row[0] > 0:
            row, data[_ROW] = after(row, -(size + 2)), data[_ROW] - 1
        while u > row[size + 2] and row[size + 3] > 0:
            row, data[_ROW] = after(row, size + 2), data[_ROW] + 1
        h, first, last = row[1], after(row, 2), after(row, size + 4)
        y, first_slope, last_slope = stack(size), stack(size), stack(size)
        slope(row[0], first, polynomial, mixing, rates, first_slope)
        slope(row[0] + h, last, polynomial, mixing, rates, last_slope)
        x = (u - row[0]) / h
        for i in range(size):
            rise = last[i] - first[i]
            bend = (1 - 2 * x) * rise + h * ((x - 1) * first_slope[i] + x * last_slope[i])
            y[i] = first[i] + x * rise + x * (x - 1) * bend
        polynomial_bar, constants_bar = after(out, size), after(out, size + width)
        zero(polynomial_bar)
        pull_back(u, y, polynomial, mixing, rates, _values(bar), out, polynomial_bar, constants_bar)
        for i in range(sums):
            of_mixing = width <= i < width + pairs
            polynomial_bar[i] /= data[_STATE_SCALE] * (data[_MIXING_SCALE] if of_mixing else 1)
        return 0

    return callback


@cache
def link(system: System) -> list[Any]:
    """Load SUNDIALS, and give this system's two callbacks the names that its solvers call."""
    _load_sundials()
    key = digest(code_hash(__name__), system)
    callbacks = [
        c_function("cvodes_slope", key, _CALLBACK, lambda: _slope_callback(system)),
        c_function("cvodes_adjoint", key, _CALLBACK, lambda: _adjoint_callback(system)),
    ]
    for role, callback in zip(("slope", "adjoint"), callbacks, strict=True):
        llvm.add_symbol(_symbol(role, system), callback.address)
    return callbacks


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


def _symbol(role: str, system: System) -> str:
    return f"epitide_{role}_{digest(system)}"


def forward(system: System, method: int) -> Any:
    """The solver, with the signature `FORWARD`."""
    size, width, symbol = system.size, system.terms * system.groups, _symbol("slope", system)
    at_mixing, at_rates, room = _layout(system)
    copy, copy_polynomial = copier(size), copier(width)
    copy_mixing, copy_rates = copier(at_rates - at_mixing), copier(room - at_rates)

    def solve(
        intervals: int,
        control: Any,
        transmission: Any,
        mixing: Any,
        rates: Any,
        trajectory: Any,
        tape: Any,
    ) -> int:
        data, u = stack(room), stack(1)
        copy_mixing(mixing, after(data, at_mixing))
        copy_rates(rates, after(data, at_rates))
        made = _open(method, size, address_of(symbol), data, control[TOLERANCE])
        memory, vector = made[_MEMORY], made[_VECTOR]
        y, rows, failed = _values(vector), 0, False
        copy(trajectory, y)
        for interval in range(intervals):
            copy_polynomial(after(transmission, interval * width), after(data, _MODEL))
            _restart(memory, 0.0, vector)
            _set_stop(memory, 1.0)
            u[0] = 0.0
            while not failed:
                row = after(tape, 1 + rows * (size + 2))
                row[0], row[1], rows = u[0], 0.0, rows + 1
                copy(y, after(row, 2))
                failed = rows >= control[STEPS] * intervals
                if u[0] >= 1:
                    break
                failed |= _advance(memory, 1.0, vector, u, _ONE_STEP) < 0
                row[1] = u[0] - row[0]
            copy(y, after(trajectory, (interval + 1) * size))
        _close(made)
        tape[0] = rows
        return int(failed)

    return solve


def adjoint(system: System, method: int) -> Any:
    """The gradient, accurate to the tolerance, with the signature `ADJOINT`."""
    size, width, symbol = system.size, system.terms * system.groups, _symbol("adjoint", system)
    groups, pairs, constants = system.groups, system.groups**2, system.constants
    at_mixing, at_rates, room = _layout(system)
    copy_polynomial, copy_mixing = copier(width), copier(pairs)
    copy_rates, zero, zero_constants = copier(room - at_rates), zeroer(size), zeroer(constants)
    zero_sums = zeroer(width + constants)

    def solve_back(
        intervals: int,
        control: Any,
        transmission: Any,
        mixing: Any,
        rates: Any,
        tape: Any,
        cotangent: Any,
        transmission_bar: Any,
        constants_bar: Any,
        y_bar: Any,
    ) -> int:
        data, reached = stack(room), stack(1)
        copy_mixing(mixing, after(data, at_mixing))
        copy_rates(rates, after(data, at_rates))
        made = _open(method, size + width + constants, address_of(symbol), data, control[TOLERANCE])
        memory, vector = made[_MEMORY], made[_VECTOR]
        bar, rows, failed = _values(vector), int(tape[0]), False
        _set_budget(memory, int(control[STEPS]) * intervals)
        zero(y_bar)
        zero_constants(constants_bar)
        data[_TAPE] = carray(tape, 1).ctypes.data
        for interval in range(intervals - 1, -1, -1):
            # One absolute tolerance must suit every component, so bring them to one scale: the
            # effect of a relative change in the infected, or in the mixing of all people.
            end = after(tape, 3 + (rows - 1) * (size + 2))
            infected = 1 + abs(carray(after(end, groups), size - 2 * groups).sum())
            data[_STATE_SCALE], data[_MIXING_SCALE] = infected, 1 + abs(carray(end, size).sum())
            data[_ROW] = rows - 2
            copy_polynomial(after(transmission, interval * width), after(data, _MODEL))
            for i in range(size):
                bar[i] = (y_bar[i] + cotangent[(interval + 1) * size + i]) * infected
            zero_sums(after(bar, size))
            _restart(memory, 0.0, vector)
            _set_stop(memory, 1.0)
            failed = _advance(memory, 1.0, vector, reached, _NORMAL) < 0
            if failed:
                break
            for i in range(size):
                y_bar[i] = bar[i] / infected
            copy_polynomial(after(bar, size), after(transmission_bar, interval * width))
            for i in range(constants):
                constants_bar[i] += bar[size + width + i] * (
                    data[_MIXING_SCALE] if i < pairs else 1
                )
            rows -= 1
            while tape[1 + rows * (size + 2)] > 0:
                rows -= 1
        for i in range(size):
            y_bar[i] += cotangent[i]
        _close(made)
        return int(failed)

    return solve_back
