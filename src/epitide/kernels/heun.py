"""Heun's method, the papers' trapezoidal rule, with fixed steps and its discrete adjoint.

A step is written as the mean of the state and of two Euler steps from it, in which fewer operations
wait for each other than in a Butcher tableau. The tape holds each step's state, without R.
"""

from typing import Any

from epitide.kernels.lanes import loader, zeroed_stack, zeros
from epitide.kernels.system import (
    STEPS,
    System,
    constants_reader,
    constants_writer,
    dynamics,
    polynomial,
    reader,
    writer,
)


def forward(system: System) -> Any:
    """The solver, with the signature `FORWARD`."""
    groups, terms, count, room = system.groups, system.terms, system.compartments, system.room
    flow, beta_at, read_constants = (
        dynamics(system)[0],
        polynomial(terms)[0],
        constants_reader(system),
    )
    read, read_polynomial = reader(groups, count), reader(groups, terms)
    write, record = writer(groups, count), writer(groups, count - 1)

    def solve(
        intervals: int,
        control: Any,
        transmission: Any,
        mixing: Any,
        rates: Any,
        trajectory: Any,
        tape: Any,
    ) -> int:
        y, euler = zeroed_stack(count, groups), zeroed_stack(count, groups)
        model, steps, h = zeroed_stack(room, groups), int(control[STEPS]), 1 / control[STEPS]
        read_constants(mixing, rates, model)
        read(trajectory, 0, y)
        tape[0], row = 0.0, 1
        for interval in range(intervals):
            read_polynomial(transmission, interval * terms * groups, model)
            beta, u = model[0], 0.0
            for _ in range(steps):
                record(y, tape, row)
                flow(beta, y, model, h, y, euler)
                u, row = u + h, row + (count - 1) * groups
                beta = beta_at(u, model)
                for index in range(count):
                    y[index] = 0.5 * euler[index] + 0.5 * y[index]
                flow(beta, euler, model, h / 2, y, y)
            write(y, trajectory, (interval + 1) * count * groups)
        return 0

    return solve


def adjoint(system: System) -> Any:
    """The solver's exact gradient, with the signature `ADJOINT`."""
    groups, terms, count, room = system.groups, system.terms, system.compartments, system.room
    (flow, pull_back), (beta_at, add_at) = dynamics(system), polynomial(terms)
    read_constants, write_constants = constants_reader(system), constants_writer(system)
    read, read_polynomial = reader(groups, count), reader(groups, terms)
    write, write_polynomial = writer(groups, count), writer(groups, terms)
    replay, load = reader(groups, count - 1), loader(groups)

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
        y, euler = zeroed_stack(count, groups), zeroed_stack(count, groups)
        bar, euler_bar = zeroed_stack(count, groups), zeroed_stack(count, groups)
        model, sums = zeroed_stack(room, groups), zeroed_stack(room, groups)
        base, steps, h = zeroed_stack(count, groups), int(control[STEPS]), 1 / control[STEPS]
        read_constants(mixing, rates, model)
        read(cotangent, intervals * count * groups, bar)
        row = 1 + intervals * steps * (count - 1) * groups
        for interval in range(intervals - 1, -1, -1):
            read_polynomial(transmission, interval * terms * groups, model)
            for power in range(terms):
                sums[power] = zeros(groups)
            u, beta, beta_bar = 1.0, beta_at(1.0, model), zeros(groups)
            for _ in range(steps):
                row -= (count - 1) * groups
                replay(tape, row, y)
                earlier = beta_at(u - h, model)
                flow(earlier, y, model, h, y, euler)
                for index in range(count):
                    base[index] = 0.5 * bar[index]
                beta_bar += pull_back(beta, euler, model, h / 2, bar, base, euler_bar, sums)
                add_at(u, beta_bar, sums)
                for index in range(count):
                    base[index] += euler_bar[index]
                beta_bar = pull_back(earlier, y, model, h, euler_bar, base, bar, sums)
                u, beta = u - h, earlier
            sums[0] += beta_bar
            write_polynomial(sums, transmission_bar, interval * terms * groups)
            for index in range(count):
                bar[index] += load(cotangent, (interval * count + index) * groups)
        write(bar, initial_bar, 0)
        write_constants(sums, constants_bar)
        return 0

    return solve_back
