"""The compiled dynamics for anyone's model. Time is the first axis, and groups are the second."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pytensor.tensor as pt
from numpy.typing import ArrayLike

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.kernels import compartments, convolution
from epitide.kernels import renewal as renewal_kernel
from epitide.kernels.op import Tensor, as_data, is_computed
from epitide.kernels.system import System
from epitide.parts.settings import Solver
from epitide.settings import Count, Positive, Strict, validated


@dataclass(frozen=True)
class Epidemic:
    """People in each compartment at the end of each step, and the flows during it."""

    susceptible: Tensor
    exposed: Tensor
    infectious: Tensor
    removed: Tensor
    incidence: Tensor  # new infections
    removals: Tensor


class _Options(Strict):
    stages: Count = 1
    step_days: Positive = 7
    seed_days: Count = 6
    solver: Solver = Solver()


def solve_seir(
    beta: Tensor,
    population: ArrayLike,
    *,
    initial: Tensor,
    latent_days: Tensor,
    infectious_days: Tensor,
    contacts: Tensor = None,
    stages: int = 1,
    step_days: float = 7,
    solver: dict[str, Any] | None = None,
) -> Epidemic:
    """An SEIR epidemic under a daily rate of transmission `beta`, constant within each step.

    The force of infection on group a is `beta[a] * sum_b contacts[a, b] * I[b] / population[b]`;
    without `contacts`, everyone mixes at random. `initial` people start out infectious. E and I
    each have `stages` stages. All but the population and the options may be random variables.
    """
    chosen = {"stages": stages, "step_days": step_days, "solver": solver or {}}
    options = validated(_Options, chosen, "solve_seir")
    people = _known("solve_seir", "population", population, positive=True)
    groups, rate = len(people), _by_series("solve_seir", "beta", beta, len(people))
    if contacts is None:
        contacts = np.tile(people / people.sum(), (groups, 1))
    mixing = _shaped("solve_seir", "contacts", contacts, (groups, groups))
    seeds = _shaped("solve_seir", "initial", initial, (groups,))
    days = [
        _shaped("solve_seir", name, value, ())
        for name, value in (("latent_days", latent_days), ("infectious_days", infectious_days))
    ]
    fitted = is_computed(latent_days) or is_computed(infectious_days)
    place = np.eye(2 * stages + 2)[:, :, None]
    states = compartments.solve(
        System(groups, stages, 1, fitted_rates=fitted),
        rate[:, None, :],
        mixing=mixing * as_data(np.tile(step_days / people, (groups, 1))),
        initial=place[0] * (as_data(people) - seeds) + place[stages + 1] * seeds,
        rates=pt.stack([stages * step_days / each for each in days for _ in range(stages)]),
        **options.solver.control(),
    )
    states = states if np.ndim(beta) == 2 else states[..., 0]
    susceptible, removed = states[:, 0], states[:, -1]
    return Epidemic(
        susceptible=susceptible[1:],
        exposed=states[1:, 1 : stages + 1].sum(axis=1),
        infectious=states[1:, stages + 1 : -1].sum(axis=1),
        removed=removed[1:],
        incidence=susceptible[:-1] - susceptible[1:],
        removals=removed[1:] - removed[:-1],
    )


def renewal(
    r: Tensor,
    generation_time: ArrayLike,
    *,
    seed: Tensor,
    seed_days: int = 6,
    population: ArrayLike | None = None,
    start: ArrayLike = 0,
) -> Tensor:
    """Daily infections: `seed` for `seed_days`, then R times the weighted sum of earlier ones.

    `generation_time[k]` is the weight of k days, from 0. With a `population`, R is scaled by the
    share still susceptible. A series has no infections before its day `start`.
    R and the seed may be random variables.
    """
    validated(_Options, {"seed_days": seed_days}, "renewal")
    weights = _known("renewal", "generation_time", generation_time)
    if weights[0] != 0 or not np.isclose(weights.sum(), 1, atol=0.01):
        raise InputError(
            "renewal: generation_time must have a weight of 0 for day 0, and sum to 1. Rescale "
            "it, or make it with parts.gamma_delay(mean, sd)."
        )
    rate = _by_series("renewal", "r", r)
    people = np.inf if population is None else _known("renewal", "population", population, True)
    first = _known("renewal", "start", start)
    infections = renewal_kernel.deterministic(
        rate,
        _for_each(_tensor(seed), rate),
        as_data(weights),
        _for_each(as_data(np.squeeze(first), np.int64), rate),
        _for_each(as_data(np.squeeze(first) + seed_days, np.int64), rate),
        _for_each(as_data(np.squeeze(people)), rate),
    )
    return infections if np.ndim(r) == 2 else infections[:, 0]


def convolve(series: Tensor, delay: Tensor) -> Tensor:
    """`out[t] = sum_k delay[k] * series[t - k]`, with nothing before the first day.

    Both may be random variables.
    """
    if np.ndim(delay) != 1:
        raise InputError("convolve: delay must be a vector, with the weight of k days at place k.")
    by_series = _by_series("convolve", "series", series)
    delayed = convolution.convolve(by_series, pt.as_tensor(delay).astype("float64"))
    return delayed if np.ndim(series) == 2 else delayed[:, 0]


def _known(function: str, name: str, value: Any, positive: bool = False) -> Array:
    """A vector of numbers, for an argument that has no gradient."""
    if isinstance(value, pt.TensorVariable):
        raise InputError(f"{function}: {name} cannot be estimated. Give it as numbers.")
    numbers = np.atleast_1d(np.asarray(value, dtype=float))
    if numbers.ndim > 1 or not np.all(numbers > 0 if positive else numbers >= 0):
        kind = "positive numbers" if positive else "numbers from 0"
        raise InputError(f"{function}: {name} is {value}. Give a vector of {kind}.")
    return numbers


def _tensor(value: Tensor) -> Tensor:
    known = not isinstance(value, pt.TensorVariable)
    return pt.as_tensor(np.asarray(value, dtype=float) if known else value).astype("float64")


def _by_series(function: str, name: str, value: Tensor, series: int | None = None) -> Tensor:
    """As (time, series). The kernels check no bounds, so the graph checks the shape for them."""
    tensor = _tensor(value)
    if tensor.ndim not in ((1, 2) if series in (None, 1) else (2,)):
        wanted = "(time,) or (time, group)" if series in (None, 1) else f"(time, {series} groups)"
        raise InputError(f"{function}: {name} has {tensor.ndim} axes. Give it the shape {wanted}.")
    return pt.specify_shape(tensor if tensor.ndim == 2 else tensor[:, None], (None, series))


def _shaped(function: str, name: str, value: Tensor, shape: tuple[int, ...]) -> Tensor:
    """One number for all, or else one for each."""
    tensor = _tensor(value)
    if not isinstance(value, pt.TensorVariable) and not np.all(np.asarray(value) >= 0):
        raise InputError(f"{function}: {name} is {value}. It cannot be negative or missing.")
    if not tensor.ndim:
        return tensor * as_data(np.ones(shape)) if shape else tensor
    sizes = zip(tensor.type.shape, shape, strict=False)
    if tensor.ndim != len(shape) or any(size not in (None, wanted) for size, wanted in sizes):
        raise InputError(f"{function}: {name} has the shape {tensor.type.shape}. Give it {shape}.")
    return pt.specify_shape(tensor, shape)


def _for_each(value: Tensor, rate: Tensor) -> Tensor:
    """One value for each of the rate's series."""
    return value * pt.ones(rate.shape[1:], value.dtype)
