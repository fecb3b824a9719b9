"""The Adams and BDF solvers of SUNDIALS CVODES, called from compiled code.

The forward solve tapes each step as `(u, h, state)`, with a last row of h = 0 to close each
interval. The gradient solves the continuous adjoint backwards by the same method and tolerance,
on a cubic Hermite interpolation of that tape. A multistep method must start again at first order
after a jump. The forward solve does so where transmission jumps, and the adjoint at each interval's
end, where an observation adds to it.
"""

from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from numba import carray, types

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.fingerprint import code_hash, digest
from epitide.kernels.cache import c_function, inlined
from epitide.kernels.lanes import lane, loader, store, zeroed_stack, zeros
from epitide.kernels.pointers import DOUBLES, address_of, after, doubles_at, stack
from epitide.kernels.system import (
    STEPS,
    TOLERANCE,
    System,
    constants_reader,
    constants_writer,
    dynamics,
    polynomial,
    reader,
    writer,
)

METHODS = {"adams": 1, "bdf": 2}  # CV_ADAMS, CV_BDF
_NORMAL, _ONE_STEP = 1, 2
_ROUND_OFF = 1e-10  # a smaller relative change of transmission is no jump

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


# The callbacks' data: the time at which this interval began, the tape's address, the current row
# in it, the adjoint's two scales, and then the `model`. Floats hold addresses exactly.
_BEGAN, _TAPE, _ROW, _STATE_SCALE, _MIXING_SCALE, _MODEL = range(6)


def _summed(system: System) -> Array:
    """The places in `sums` that have a gradient. The adjoint's state carries them after its own."""
    fitted = [True, system.fitted_mixing, system.fitted_rates]
    return np.flatnonzero(np.repeat(fitted, [system.terms, system.groups, 2 * system.stages]))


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


def _interpolation(system: System) -> Any:
    """A function that sets `y` to the taped state at u, searching from the current row."""
    groups, count, length = system.groups, system.compartments, system.size + 2
    flow, beta_at, read = dynamics(system)[0], polynomial(system.terms)[0], reader(groups, count)

    @inlined
    def interpolate(u: float, data: Any, model: Any, y: Any) -> None:
        row = after(doubles_at(int(data[_TAPE])), 1 + int(data[_ROW]) * length)
        while u < row[0] and row[0] > 0:
            row, data[_ROW] = after(row, -length), data[_ROW] - 1
        while u > row[length] and row[length + 1] > 0:
            row, data[_ROW] = after(row, length), data[_ROW] + 1
        first, last = zeroed_stack(count, groups), zeroed_stack(count, groups)
        early, late, h = zeroed_stack(count, groups), zeroed_stack(count, groups), row[1]
        read(row, 2, first)
        read(row, length + 2, last)
        flow(beta_at(row[0], model), first, model, h, early, early)
        flow(beta_at(row[0] + h, model), last, model, h, late, late)
        x = (u - row[0]) / h
        for i in range(count):
            rise = last[i] - first[i]
            bend = (1 - 2 * x) * rise + (x - 1) * early[i] + x * late[i]
            y[i] = first[i] + x * rise + x * (x - 1) * bend

    return interpolate


def _adjoint_callback(system: System) -> Any:
    """In reversed time, the slopes of the state's cotangent and of the `sums`."""
    groups, count, room, terms = system.groups, system.compartments, system.room, system.terms
    pull_back, (beta_at, add_at) = dynamics(system)[1], polynomial(terms)
    read, read_model, write = reader(groups, count), reader(groups, room), writer(groups, count)
    interpolate, summed, at_rates = _interpolation(system), _summed(system), system.at_rates
    carried = len(summed)

    def callback(back: float, cotangent: int, slope: int, data: Any) -> int:
        y, bar = zeroed_stack(count, groups), zeroed_stack(count, groups)
        model, sums = zeroed_stack(room, groups), zeroed_stack(room, groups)
        u, out, bar_slope = 1 - back, _values(slope), zeroed_stack(count, groups)
        read_model(data, _MODEL, model)
        read(_values(cotangent), 0, bar)
        interpolate(u, data, model, y)
        add_at(u, pull_back(beta_at(u, model), y, model, 1.0, bar, bar_slope, bar_slope, sums), sums)
        write(bar_slope, out, 0)
        for i in range(carried):
            scale = data[_STATE_SCALE] * (data[_MIXING_SCALE] if terms <= summed[i] < at_rates else 1)
            store(out, (count + i) * groups, sums[summed[i]] * (1 / scale))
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
    groups, terms, size, room = system.groups, system.terms, system.size, system.room
    symbol, data_room = _symbol("slope", system), _MODEL + room * groups
    read_constants, read_polynomial = constants_reader(system), reader(groups, terms)
    write_model, beta_at = writer(groups, room), polynomial(terms)[0]

    def solve(
        intervals: int,
        control: Any,
        transmission: Any,
        mixing: Any,
        rates: Any,
        trajectory: Any,
        tape: Any,
    ) -> int:
        data, time, model = stack(data_room), stack(1), zeroed_stack(room, groups)
        read_constants(mixing, rates, model)
        made = _open(method, size, address_of(symbol), data, control[TOLERANCE])
        memory, vector = made[_MEMORY], made[_VECTOR]
        y, rows, failed = _values(vector), 0, False
        _copy(trajectory, y, size)
        for interval in range(intervals):
            before, smooth = beta_at(1.0, model), interval > 0
            read_polynomial(transmission, interval * terms * groups, model)
            write_model(model, data, _MODEL)
            for group in range(groups):
                smooth &= abs(lane(model[0] - before, group)) <= _ROUND_OFF * lane(before, group)
            if not smooth:
                time[0] = 0.0
                _restart(memory, 0.0, vector)
            began = data[_BEGAN] = time[0]
            _set_stop(memory, began + 1)
            while not failed:
                row = after(tape, 1 + rows * (size + 2))
                row[0], row[1], rows = time[0] - began, 0.0, rows + 1
                _copy(y, after(row, 2), size)
                failed = rows >= control[STEPS] * intervals
                if row[0] >= 1:
                    break
                failed |= _advance(memory, began + 1, vector, time, _ONE_STEP) < 0
                row[1] = time[0] - began - row[0]
            _copy(y, after(trajectory, (interval + 1) * size), size)
        _close(made)
        tape[0] = rows
        return int(failed)

    return solve


def adjoint(system: System, method: int) -> Any:
    """The gradient, accurate to the tolerance, with the signature `ADJOINT`."""
    groups, terms, size, room = system.groups, system.terms, system.size, system.room
    symbol, data_room, summed = _symbol("adjoint", system), _MODEL + room * groups, _summed(system)
    read_constants, write_constants = constants_reader(system), constants_writer(system)
    read_polynomial, write_model, load = reader(groups, terms), writer(groups, room), loader(groups)
    carried, at_rates = len(summed), system.at_rates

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
        data, reached = stack(data_room), stack(1)
        model, sums = zeroed_stack(room, groups), zeroed_stack(room, groups)
        read_constants(mixing, rates, model)
        made = _open(method, size + carried * groups, address_of(symbol), data, control[TOLERANCE])
        memory, vector = made[_MEMORY], made[_VECTOR]
        bar, rows, failed = _values(vector), int(tape[0]), False
        _set_budget(memory, int(control[STEPS]) * intervals)
        _copy(after(cotangent, intervals * size), y_bar, size)
        data[_TAPE] = carray(tape, 1).ctypes.data
        for interval in range(intervals - 1, -1, -1):
            # One absolute tolerance must suit every component, so bring them to one scale: the
            # effect of a relative change in the infected, or in the mixing of all people.
            end = after(tape, 3 + (rows - 1) * (size + 2))
            infected = 1 + abs(carray(after(end, groups), size - 2 * groups).sum())
            people = 1 + abs(carray(end, size).sum())
            data[_STATE_SCALE], data[_MIXING_SCALE], data[_ROW] = infected, people, rows - 2
            read_polynomial(transmission, interval * terms * groups, model)
            write_model(model, data, _MODEL)
            for i in range(size):
                bar[i] = y_bar[i] * infected
            for i in range(carried):
                store(bar, size + i * groups, zeros(groups))
            _restart(memory, 0.0, vector)
            _set_stop(memory, 1.0)
            failed = _advance(memory, 1.0, vector, reached, _NORMAL) < 0
            if failed:
                break
            for i in range(size):
                y_bar[i] = bar[i] / infected + cotangent[interval * size + i]
            _copy(after(bar, size), after(transmission_bar, interval * terms * groups), terms * groups)
            for i in range(terms, carried):
                scale = people if summed[i] < at_rates else 1.0
                sums[summed[i]] += load(bar, size + i * groups) * scale
            rows -= 1
            while tape[1 + rows * (size + 2)] > 0:
                rows -= 1
        write_constants(sums, constants_bar)
        _close(made)
        return int(failed)

    return solve_back


@inlined
def _copy(source: Any, target: Any, count: int) -> None:
    for index in range(count):
        target[index] = source[index]
