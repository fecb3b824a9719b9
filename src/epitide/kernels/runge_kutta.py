"""Explicit Runge-Kutta solvers, with fixed or controlled steps, and their discrete adjoint.

The tape holds the number of steps, then a row `(u, h, state)` for each. The adjoint walks it
backwards and differentiates the steps that were taken, holding their sizes fixed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epitide.kernels.cache import inlined
from epitide.kernels.pointers import after, stack
from epitide.kernels.system import STEPS, TOLERANCE, System, copier, dynamics, zeroer


@dataclass(frozen=True)
class Tableau:
    """A Butcher tableau. An `embedded` fourth-order rule makes the method adaptive."""

    rows: list[list[float]]
    weights: list[float]
    embedded: list[float] | None = None


TABLEAUS = {
    "trapezoidal": Tableau([[], [1]], [1 / 2, 1 / 2]),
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


def _combination(size: int, weights: list[float]) -> Any:
    """A function that sets `out` to `base + h * sum_j weights[j] * vectors[j]`."""
    padded = np.array([*weights, 0.0])
    count = len(weights)

    @inlined
    def combine(base: Any, h: float, vectors: Any, out: Any) -> None:
        for index in range(size):
            value = base[index]
            for j in range(count):
                if padded[j] != 0:
                    value += h * padded[j] * vectors[j * size + index]
            out[index] = value

    return combine


def _stages(system: System, rows: list[list[float]], slope: Any) -> Any:
    """A function that fills each stage's state and slope. Recursion here unrolls the stages."""
    size, offset = system.size, (len(rows) - 1) * system.size
    earlier = _stages(system, rows[:-1], slope) if len(rows) > 1 else _nothing
    combine, node = _combination(size, rows[-1]), float(sum(rows[-1]))

    @inlined
    def stages(u: float, h: float, y: Any, model: Any, states: Any, slopes: Any) -> None:
        earlier(u, h, y, model, states, slopes)
        state = after(states, offset)
        combine(y, h, slopes, state)
        slope(u + node * h, state, model[0], model[1], model[2], after(slopes, offset))

    return stages


def _stages_back(system: System, tableau: Tableau, pull_back: Any, stage: int = 0) -> Any:
    """The adjoint of `_stages`. `bars` holds each stage's cotangent, then the step's."""
    size, count = system.size, len(tableau.weights)
    later = _stages_back(system, tableau, pull_back, stage + 1) if stage + 1 < count else _nothing
    uses = [row[stage] if stage < len(row) else 0.0 for row in tableau.rows[:count]]
    combine, zero = _combination(size, [*uses, tableau.weights[stage]]), zeroer(size)
    node, offset = float(sum(tableau.rows[stage])), stage * size

    @inlined
    def stages_back(u: float, h: float, states: Any, model: Any, bars: Any, sums: Any) -> None:
        later(u, h, states, model, bars, sums)
        slope_bar = stack(size)
        zero(slope_bar)
        combine(slope_bar, h, bars, slope_bar)
        state, bar = after(states, offset), after(bars, offset)
        pull_back(
            u + node * h, state, model[0], model[1], model[2], slope_bar, bar, sums[0], sums[1]
        )

    return stages_back


@inlined
def _nothing(u: float, h: float, a: Any, b: Any, c: Any, d: Any) -> None:
    pass


def forward(system: System, tableau: Tableau) -> Any:
    """The solver, with the signature `FORWARD`."""
    size, width = system.size, system.terms * system.groups
    pairs, flows, room = system.groups**2, 2 * system.stages, len(tableau.rows) * size
    adaptive = tableau.embedded is not None
    misfit = np.subtract([*tableau.weights, 0][: len(tableau.rows)], tableau.embedded or 0.0)
    stages = _stages(system, tableau.rows, dynamics(system)[0])
    advance, estimate = _combination(size, tableau.weights), _combination(size, list(misfit))
    copy, copy_polynomial, zero = copier(size), copier(width), zeroer(size)
    copy_mixing, copy_rates = copier(pairs), copier(flows)

    @inlined
    def relative_error(y: Any, h: float, slopes: Any) -> float:
        """The largest local error, relative to one person plus the compartment's size."""
        error, worst = stack(size), 0.0
        zero(error)
        estimate(error, h, slopes, error)
        for index in range(size):
            ratio = abs(error[index]) / (1 + abs(y[index]))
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
        y, states, slopes = stack(size), stack(room), stack(room)
        model = (stack(width), stack(pairs), stack(flows))
        copy_mixing(mixing, model[1])
        copy_rates(rates, model[2])
        copy(trajectory, y)
        tolerance, budget = control[TOLERANCE], int(control[STEPS]) * intervals
        wanted, taken = 0.1 if adaptive else 1 / control[STEPS], 0
        for interval in range(intervals):
            copy_polynomial(after(transmission, interval * width), model[0])
            u = 0.0
            while u < 1 - 1e-9:
                budget -= 1
                if budget < 0:
                    return 1
                h = (1 - u) / np.ceil((1 - u) / wanted) if adaptive else wanted
                stages(u, h, y, model, states, slopes)
                if adaptive:
                    error = relative_error(y, h, slopes) / tolerance
                    wanted = h * (min(5.0, max(0.2, 0.9 * error**-0.2)) if error >= 0 else 0.2)
                    if not error <= 1:
                        continue
                row = after(tape, 1 + taken * (size + 2))
                row[0], row[1] = u, h
                copy(y, after(row, 2))
                advance(y, h, slopes, y)
                u, taken = u + h, taken + 1
            copy(y, after(trajectory, (interval + 1) * size))
        tape[0] = taken
        return 0

    return solve


def adjoint(system: System, tableau: Tableau) -> Any:
    """The solver's exact gradient, with the signature `ADJOINT`."""
    size, width, count = system.size, system.terms * system.groups, len(tableau.weights)
    pairs, flows, room = system.groups**2, 2 * system.stages, (count + 1) * size
    (slope, pull_back), constants = dynamics(system), system.constants
    stages = _stages(system, tableau.rows[:count], slope)
    stages_back = _stages_back(system, tableau, pull_back)
    gather, add = _combination(size, [1.0] * count), _combination(size, [1.0])
    copy, copy_polynomial, copy_mixing = copier(size), copier(width), copier(pairs)
    zero, zero_polynomial, zero_constants = zeroer(size), zeroer(width), zeroer(constants)
    copy_rates, copy_constants = copier(flows), copier(constants)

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
        states, slopes, bars = stack(room), stack(room), stack(room)
        model, sums = (stack(width), stack(pairs), stack(flows)), (stack(width), stack(constants))
        y_bar, step = after(bars, count * size), int(tape[0])
        copy_mixing(mixing, model[1])
        copy_rates(rates, model[2])
        zero(y_bar)
        zero_constants(sums[1])
        for interval in range(intervals - 1, -1, -1):
            add(y_bar, 1.0, after(cotangent, (interval + 1) * size), y_bar)
            copy_polynomial(after(transmission, interval * width), model[0])
            zero_polynomial(sums[0])
            u = 1.0
            while u > 0:
                step -= 1
                row = after(tape, 1 + step * (size + 2))
                u, h = row[0], row[1]
                stages(u, h, after(row, 2), model, states, slopes)
                stages_back(u, h, states, model, bars, sums)
                gather(y_bar, 1.0, bars, y_bar)
            copy_polynomial(sums[0], after(transmission_bar, interval * width))
        add(y_bar, 1.0, cotangent, y_bar)
        copy(y_bar, initial_bar)
        copy_constants(sums[1], constants_bar)
        return 0

    return solve_back
