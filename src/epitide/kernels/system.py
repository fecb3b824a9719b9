"""The compartmental system, S -> E1..Ek -> I1..Ik -> R in any number of groups.

Solvers integrate it over unit intervals of time. Within one, each group's transmission is a
polynomial in the local time u. Arrays are flat pointers, and group is the fastest axis:

    state       (compartment, group), in people
    polynomial  (power of u, group)
    mixing      (group, contact's group): contacts per unit of time over the contacts' population
    rates       the exit rate of each E and I stage

Solvers read these onto the stack, with a lane for each group. There, a `model` is the polynomial,
the columns of mixing, the rates and the rows of mixing. `sums` are the first three's cotangents.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

from numba import types

from epitide.kernels.cache import inlined
from epitide.kernels.lanes import lane, loader, store, zeros
from epitide.kernels.pointers import DOUBLES, stack

# intervals, control, transmission, mixing, rates, trajectory, tape -> 0 on success
FORWARD = types.int64(types.int64, *[DOUBLES] * 6)
# intervals, control, transmission, mixing, rates, tape, cotangent, then the gradients of
# transmission, of mixing and the rates, and of the initial state -> 0 on success
ADJOINT = types.int64(types.int64, *[DOUBLES] * 9)
STEPS, TOLERANCE = 0, 1  # places in `control`; steps are an interval's number, or its budget
_MOST_STABLE_STEPS = 10_000.0


@dataclass(frozen=True)
class System:
    """The sizes that are compiled in, so that loops unroll and the state stays in registers."""

    groups: int
    stages: int
    terms: int  # of the polynomial: 1 for steps, 4 for cubics
    by_infector: bool = False  # whether transmission belongs to the infector's group
    fitted_rates: bool = False  # if not, the rates' gradient is left at zero
    fitted_mixing: bool = True  # likewise

    @property
    def compartments(self) -> int:
        return 2 * self.stages + 2

    @property
    def size(self) -> int:
        return self.compartments * self.groups

    @property
    def at_rates(self) -> int:
        return self.terms + self.groups

    @property
    def at_rows(self) -> int:
        """Also the length of `sums`."""
        return self.at_rates + 2 * self.stages

    @property
    def room(self) -> int:
        """The length of a `model`."""
        return self.at_rows + self.groups


@inlined
def stable_steps(rates: Any, count: int) -> int:
    """The steps an interval in which an explicit rule is stable and accurate at these rates."""
    fastest = 0.0
    for index in range(count):
        fastest = rates[index] if rates[index] > fastest else fastest
    return int(min(fastest, _MOST_STABLE_STEPS))


@cache
def reader(groups: int, count: int) -> Any:
    """A function `read(floats, start, lanes)` of this many rows."""
    load = loader(groups)

    @inlined
    def read(floats: Any, start: int, lanes: Any) -> None:
        for index in range(count):
            lanes[index] = load(floats, start + index * groups)

    return read


@cache
def writer(groups: int, count: int) -> Any:
    """A function `write(lanes, floats, start)` of this many rows."""

    @inlined
    def write(lanes: Any, floats: Any, start: int) -> None:
        for index in range(count):
            store(floats, start + index * groups, lanes[index])

    return write


@cache
def constants_reader(system: System) -> Any:
    """A function that fills in all of a `model` but its polynomial."""
    groups, terms, flows = system.groups, system.terms, 2 * system.stages
    at_rates, at_rows, load = system.at_rates, system.at_rows, loader(groups)

    @inlined
    def read_constants(mixing: Any, rates: Any, model: Any) -> None:
        column = stack(groups)
        for b in range(groups):
            for a in range(groups):
                column[a] = mixing[a * groups + b]
            model[terms + b], model[at_rows + b] = load(column, 0), load(mixing, b * groups)
        for flow in range(flows):
            model[at_rates + flow] = zeros(groups) + rates[flow]

    return read_constants


@cache
def constants_writer(system: System) -> Any:
    """A function that adds `sums` to the gradients of mixing and the rates."""
    groups, terms, flows, at_rates = system.groups, system.terms, 2 * system.stages, system.at_rates

    @inlined
    def write_constants(sums: Any, constants_bar: Any) -> None:
        for a in range(groups):
            for b in range(groups):
                constants_bar[a * groups + b] += lane(sums[terms + b], a)
            for flow in range(flows):
                constants_bar[groups * groups + flow] += lane(sums[at_rates + flow], a)

    return write_constants


@cache
def polynomial(terms: int) -> tuple[Any, Any]:
    """Transmission at u, and a function that adds its cotangent to the polynomial's."""

    @inlined
    def beta_at(u: float, model: Any) -> Any:
        beta = model[terms - 1]
        for power in range(terms - 2, -1, -1):
            beta = beta * u + model[power]
        return beta

    @inlined
    def add_at(u: float, beta_bar: Any, sums: Any) -> None:
        for power in range(terms):
            sums[power] += beta_bar
            beta_bar *= u

    return beta_at, add_at


@cache
def dynamics(system: System) -> tuple[Any, Any]:
    """The system's right-hand side f, and its transposed Jacobian, each as a step from a `base`.

    A solver waits for each step before the next, so whatever is known early is multiplied first.
    """
    groups, stages, terms = system.groups, system.stages, system.terms
    by_infector, removed = system.by_infector, system.compartments - 1
    fitted_rates, fitted_mixing = system.fitted_rates, system.fitted_mixing
    at_rates, at_rows = system.at_rates, system.at_rows

    @inlined
    def infectious_in(y: Any) -> Any:
        infectious = y[stages + 1]
        for stage in range(stages + 2, removed):
            infectious += y[stage]
        return infectious

    @inlined
    def flow(beta: Any, y: Any, model: Any, h: float, base: Any, out: Any) -> None:
        """Set `out`, which must not be `y`, to `base + h f(y)`."""
        infectious, force, beta = infectious_in(y), zeros(groups), h * beta
        for b in range(groups):
            contact = model[terms + b] * lane(beta, b) if by_infector else model[terms + b] * beta
            force += contact * lane(infectious, b)
        out[0] = base[0] - force * y[0]
        for stage in range(1, removed):
            rate = h * model[at_rates + stage - 1]
            out[stage] = base[stage] - rate * y[stage] + force * y[stage - 1]
            force = rate
        out[removed] = base[removed] + force * y[removed - 1]

    @inlined
    def pull_back(
        beta: Any, y: Any, model: Any, h: float, bar: Any, base: Any, out: Any, sums: Any
    ) -> Any:
        """Set `out` to `base + h J' bar`, add to the constants' `sums`, return beta's cotangent."""
        infectious, inflow_bar = infectious_in(y), bar[1] - bar[0]
        source = beta * infectious if by_infector else infectious
        own = zeros(groups) + h if by_infector else h * beta
        contacts, source_bar, contacts_bar = zeros(groups), zeros(groups), own * y[0] * inflow_bar
        for b in range(groups):
            contacts += model[terms + b] * lane(source, b)
            source_bar += model[at_rows + b] * lane(contacts_bar, b)
            if fitted_mixing:
                sums[terms + b] += contacts_bar * lane(source, b)
        out[0] = base[0] + own * contacts * inflow_bar
        for stage in range(1, removed):
            flow_bar = bar[stage + 1] - bar[stage]
            out[stage] = base[stage] + h * model[at_rates + stage - 1] * flow_bar
            if stage > stages:
                out[stage] += beta * source_bar if by_infector else source_bar
            if fitted_rates:
                sums[at_rates + stage - 1] += h * y[stage] * flow_bar
        out[removed] = base[removed]
        return infectious * source_bar if by_infector else h * y[0] * contacts * inflow_bar

    return flow, pull_back
