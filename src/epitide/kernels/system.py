"""The compartmental system, S -> E1..Ek -> I1..Ik -> R in any number of groups.

Solvers integrate it over unit intervals of time. Within one, each group's transmission is a
polynomial in the local time u. Arrays are flat pointers, and group is the fastest axis:

    state       (compartment, group), in people
    polynomial  (power of u, group)
    mixing      (group, contact's group): contacts per unit of time over the contacts' population
    rates       the exit rate of each E and I stage
"""

from dataclasses import dataclass
from typing import Any

from numba import types

from epitide.kernels.cache import inlined
from epitide.kernels.pointers import DOUBLES, stack

# intervals, control, transmission, mixing, rates, trajectory, tape -> 0 on success
FORWARD = types.int64(types.int64, *[DOUBLES] * 6)
# intervals, control, transmission, mixing, rates, tape, cotangent, then the gradients of
# transmission, of the constants and of the initial state -> 0 on success
ADJOINT = types.int64(types.int64, *[DOUBLES] * 9)
STEPS, TOLERANCE = 0, 1  # places in `control`; steps are an interval's number, or its budget


@dataclass(frozen=True)
class System:
    """The sizes that are compiled in, so that loops unroll and the state stays in registers."""

    groups: int
    stages: int
    terms: int  # of the polynomial: 1 for steps, 4 for cubics
    by_infector: bool = False  # whether transmission belongs to the infector's group
    fitted_rates: bool = False  # if not, the rates' gradient is left at zero

    @property
    def constants(self) -> int:
        """How many of mixing's entries and the rates, in that order, have a gradient."""
        return self.groups**2 + 2 * self.stages * self.fitted_rates

    @property
    def compartments(self) -> int:
        return 2 * self.stages + 2

    @property
    def size(self) -> int:
        return self.compartments * self.groups


def dynamics(system: System) -> tuple[Any, Any]:
    """The system's right-hand side, and its transposed Jacobian applied to a vector."""
    groups, stages, terms = system.groups, system.stages, system.terms
    by_infector, removed = system.by_infector, system.compartments - 1
    fitted_rates = system.fitted_rates

    @inlined
    def pressure(u: float, y: Any, polynomial: Any, beta: Any, infectious: Any) -> None:
        for a in range(groups):
            value = polynomial[(terms - 1) * groups + a]
            for power in range(terms - 2, -1, -1):
                value = value * u + polynomial[power * groups + a]
            beta[a] = value
            infectious[a] = y[(stages + 1) * groups + a]
            for stage in range(stages + 2, removed):
                infectious[a] += y[stage * groups + a]

    @inlined
    def slope(u: float, y: Any, polynomial: Any, mixing: Any, rates: Any, dy: Any) -> None:
        beta, infectious = stack(groups), stack(groups)
        pressure(u, y, polynomial, beta, infectious)
        for a in range(groups):
            force = 0.0
            for b in range(groups):
                force += beta[b if by_infector else a] * mixing[a * groups + b] * infectious[b]
            inflow = force * y[a]
            dy[a] = -inflow
            for stage in range(1, removed):
                outflow = rates[stage - 1] * y[stage * groups + a]
                dy[stage * groups + a] = inflow - outflow
                inflow = outflow
            dy[removed * groups + a] = inflow

    @inlined
    def pull_back(
        u: float,
        y: Any,
        polynomial: Any,
        mixing: Any,
        rates: Any,
        dy_bar: Any,
        y_bar: Any,
        polynomial_bar: Any,
        constants_bar: Any,
    ) -> None:
        """Set `y_bar` to the cotangent of the state, and add to the parameters' cotangents."""
        beta, infectious = stack(groups), stack(groups)
        beta_bar, infectious_bar = stack(groups), stack(groups)
        pressure(u, y, polynomial, beta, infectious)
        for a in range(groups):
            beta_bar[a] = infectious_bar[a] = 0.0
        for a in range(groups):
            inflow_bar = dy_bar[groups + a] - dy_bar[a]
            force_bar, force = inflow_bar * y[a], 0.0
            for b in range(groups):
                owner, contact = b if by_infector else a, mixing[a * groups + b]
                force += beta[owner] * contact * infectious[b]
                beta_bar[owner] += force_bar * contact * infectious[b]
                infectious_bar[b] += force_bar * beta[owner] * contact
                constants_bar[a * groups + b] += force_bar * beta[owner] * infectious[b]
            y_bar[a] = inflow_bar * force
        for a in range(groups):
            for stage in range(1, removed):
                here = stage * groups + a
                y_bar[here] = rates[stage - 1] * (dy_bar[here + groups] - dy_bar[here])
                if fitted_rates:
                    flow_bar = dy_bar[here + groups] - dy_bar[here]
                    constants_bar[groups * groups + stage - 1] += y[here] * flow_bar
                if stage > stages:
                    y_bar[here] += infectious_bar[a]
            y_bar[removed * groups + a] = 0.0
            term = beta_bar[a]
            for power in range(terms):
                polynomial_bar[power * groups + a] += term
                term *= u

    return slope, pull_back


def copier(count: int) -> Any:
    """A function `copy(source, target)` of this many floats."""

    @inlined
    def copy(source: Any, target: Any) -> None:
        for index in range(count):
            target[index] = source[index]

    return copy


def zeroer(count: int) -> Any:
    """A function `zero(target)` of this many floats."""

    @inlined
    def zero(target: Any) -> None:
        for index in range(count):
            target[index] = 0.0

    return zero
