"""Explicit Runge-Kutta solvers with controlled steps, and their discrete adjoint.

The tape holds the number of steps, then a row `(u, h, state)` for each. The adjoint walks it
backwards and differentiates the steps that were taken, holding their sizes fixed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epitide.kernels.cache import inlined
from epitide.kernels.lanes import lane, loader, zeroed_stack, zeros
from epitide.kernels.pointers import after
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


@dataclass(frozen=True)
class Tableau:
    """A Butcher tableau, with an `embedded` fourth-order rule."""

    rows: list[list[float]]
    weights: list[float]
    embedded: list[float]


METHODS = {
    "rk45": Tableau(  # Dormand and Prince (1980)
        [
            [],
            [1 / 5],
            [3 / 40, 9 / 40],
            [44 / 45, -56 / 15, 32 / 9],
            [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
            [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
            [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
        ],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
        [5179 / 57600, 0, 7571 / 16695, 393 / 640, -92097 / 339200, 187 / 2100, 1 / 40],
    ),
    "ckrk": Tableau(  # Cash and Karp (1990)
        [
            [],
            [1 / 5],
            [3 / 40, 9 / 40],
            [3 / 10, -9 / 10, 6 / 5],
            [-11 / 54, 5 / 2, -70 / 27, 35 / 27],
            [1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096],
        ],
        [37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771],
        [2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4],
    ),
}


def _combination(count: int, weights: list[float]) -> Any:
    """A function that sets `out` to `base + h * sum_j weights[j] * vectors[j]`."""
    padded, terms = np.array([*weights, 0.0]), len(weights)

    @inlined
    def combine(base: Any, h: float, vectors: Any, out: Any) -> None:
        for index in range(count):
            value = base[index]
            for j in range(terms):
                if padded[j] != 0:
                    value += h * padded[j] * vectors[j * count + index]
            out[index] = value

    return combine


def _stages(system: System, rows: list[list[float]]) -> Any:
    """A function that fills each stage's state and slope. Recursion here unrolls the stages."""
    groups, count = system.groups, system.compartments
    earlier = _stages(system, rows[:-1]) if len(rows) > 1 else _nothing
    combine, node, offset = (
        _combination(count, rows[-1]),
        sum(rows[-1], 0.0),
        (len(rows) - 1) * count,
    )
    flow, beta_at = dynamics(system)[0], polynomial(system.terms)[0]

    @inlined
    def stages(u: float, h: float, y: Any, model: Any, states: Any, slopes: Any) -> None:
        earlier(u, h, y, model, states, slopes)
        state, beta = after(states, offset), beta_at(u + node * h, model)
        combine(y, h, slopes, state)
        flow(beta, state, model, 1.0, zeroed_stack(count, groups), after(slopes, offset))

    return stages


def _stages_back(system: System, tableau: Tableau, stage: int = 0) -> Any:
    """The adjoint of `_stages`. `bars` holds each stage's cotangent, then the step's."""
    groups, count, used = system.groups, system.compartments, len(tableau.weights)
    later = _stages_back(system, tableau, stage + 1) if stage + 1 < used else _nothing
    uses = [row[stage] if stage < len(row) else 0.0 for row in tableau.rows[:used]]
    combine = _combination(count, [*uses, tableau.weights[stage]])
    node, offset = sum(tableau.rows[stage], 0.0), stage * count
    pull_back, (beta_at, add_at) = dynamics(system)[1], polynomial(system.terms)

    @inlined
    def stages_back(u: float, h: float, states: Any, model: Any, bars: Any, sums: Any) -> None:
        later(u, h, states, model, bars, sums)
        nothing, slope_bar = zeroed_stack(count, groups), zeroed_stack(count, groups)
        combine(nothing, 1.0, bars, slope_bar)
        state, bar, beta = after(states, offset), after(bars, offset), beta_at(u + node * h, model)
        add_at(u + node * h, pull_back(beta, state, model, h, slope_bar, nothing, bar, sums), sums)

    return stages_back


@inlined
def _nothing(u: float, h: float, a: Any, b: Any, c: Any, d: Any) -> None:
    pass


def forward(system: System, tableau: Tableau) -> Any:
    """The solver, with the signature `FORWARD`."""
    groups, terms, count, size = system.groups, system.terms, system.compartments, system.size
    room, stage_room = system.room, len(tableau.rows) * count
    misfit = np.subtract([*tableau.weights, 0][: len(tableau.rows)], tableau.embedded)
    stages, read_constants = _stages(system, tableau.rows), constants_reader(system)
    advance, estimate = _combination(count, tableau.weights), _combination(count, list(misfit))
    read, read_polynomial, write = (
        reader(groups, count),
        reader(groups, terms),
        writer(groups, count),
    )

    @inlined
    def relative_error(y: Any, h: float, slopes: Any) -> float:
        """The largest local error, relative to one person plus the compartment's size."""
        error, worst = zeroed_stack(count, groups), 0.0
        estimate(error, h, slopes, error)
        for index in range(count):
            for group in range(groups):
                ratio = abs(lane(error[index], group)) / (1 + abs(lane(y[index], group)))
                worst = ratio if ratio > worst or np.isnan(ratio) else worst
        return worst

    def solve(
        intervals: int,
        control: Any,
        transmission: Any,
        mixing: Any,
        rates: Any,
        trajectory: Any,
        tape: Any,
    ) -> int:
        y, model = zeroed_stack(count, groups), zeroed_stack(room, groups)
        states, slopes = zeroed_stack(stage_room, groups), zeroed_stack(stage_room, groups)
        read_constants(mixing, rates, model)
        read(trajectory, 0, y)
        tolerance, budget = control[TOLERANCE], int(control[STEPS]) * intervals
        wanted, taken = 0.1, 0
        for interval in range(intervals):
            read_polynomial(transmission, interval * terms * groups, model)
            u = 0.0
            while u < 1 - 1e-9:
                budget -= 1
                if budget < 0:
                    return 1
                h = (1 - u) / np.ceil((1 - u) / wanted)
                stages(u, h, y, model, states, slopes)
                error = relative_error(y, h, slopes) / tolerance
                wanted = h * (min(5.0, max(0.2, 0.9 * error**-0.2)) if error >= 0 else 0.2)
                if not error <= 1:
                    continue
                row = after(tape, 1 + taken * (size + 2))
                row[0], row[1] = u, h
                write(y, row, 2)
                advance(y, h, slopes, y)
                u, taken = u + h, taken + 1
            write(y, trajectory, (interval + 1) * size)
        tape[0] = taken
        return 0

    return solve


def adjoint(system: System, tableau: Tableau) -> Any:
    """The solver's exact gradient, with the signature `ADJOINT`."""
    groups, terms, count, size = system.groups, system.terms, system.compartments, system.size
    room, used = system.room, len(tableau.weights)
    stages, stages_back = _stages(system, tableau.rows[:used]), _stages_back(system, tableau)
    gather, stage_room = _combination(count, [1.0] * used), (used + 1) * count
    read_constants, write_constants = constants_reader(system), constants_writer(system)
    read, read_polynomial, load = reader(groups, count), reader(groups, terms), loader(groups)
    write, write_polynomial = writer(groups, count), writer(groups, terms)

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
        initial_bar: Any,
    ) -> int:
        states, slopes = zeroed_stack(stage_room, groups), zeroed_stack(stage_room, groups)
        y, bars = zeroed_stack(count, groups), zeroed_stack(stage_room, groups)
        model, sums = zeroed_stack(room, groups), zeroed_stack(room, groups)
        y_bar, step = after(bars, used * count), int(tape[0])
        read_constants(mixing, rates, model)
        read(cotangent, intervals * size, y_bar)
        for interval in range(intervals - 1, -1, -1):
            read_polynomial(transmission, interval * terms * groups, model)
            for power in range(terms):
                sums[power] = zeros(groups)
            u = 1.0
            while u > 0:
                step -= 1
                row = after(tape, 1 + step * (size + 2))
                u, h = row[0], row[1]
                read(row, 2, y)
                stages(u, h, y, model, states, slopes)
                stages_back(u, h, states, model, bars, sums)
                gather(y_bar, 1.0, bars, y_bar)
            write_polynomial(sums, transmission_bar, interval * terms * groups)
            for index in range(count):
                y_bar[index] += load(cotangent, interval * size + index * groups)
        write(y_bar, initial_bar, 0)
        write_constants(sums, constants_bar)
        return 0

    return solve_back
