"""The count distributions, with a compiled log probability, and counts that have gaps."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numba
import numpy as np
import pymc as pm
import pytensor.tensor as pt
from numpy.typing import ArrayLike
from pymc.distributions.dist_math import check_parameters
from pytensor.link.numba.dispatch.random import numba_core_rv_funcify
from pytensor.tensor.random.op import RandomVariable

from epitide.arrays import Array
from epitide.errors import InputError, nearest
from epitide.fingerprint import code_hash
from epitide.kernels import counts as kernel
from epitide.kernels.counts import FLOOR, LINEAR, POISSON, QUADRATIC
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.parts.parameters import Dims, as_tuple, notes, sizes

_FAMILIES = {"poisson": POISSON, "quasi_poisson": LINEAR, "negative_binomial": QUADRATIC}
_LARGEST_MEAN = 1e15  # NumPy draws no Poisson count beyond an int64


@dataclass(frozen=True)
class Grid:
    """All cells of an observed variable, of which the model's likelihood has those `seen`."""

    values: Array  # NaN where a count is missing or censored
    seen: Array
    dims: tuple[str, ...]
    distribution: Tensor  # of every cell, for predictions


def observe_counts(
    name: str,
    counts: ArrayLike,
    mean: Tensor,
    distribution: str = "quasi_poisson",
    overdispersion: Tensor | None = None,
    *,
    dims: Dims,
    bounds: tuple[ArrayLike, ArrayLike] | Array | None = None,
) -> Tensor:
    """Observe counts of which some may be NaN. Those are not fitted, but Epitide predicts them.

    With overdispersion d, the variance is `m` (poisson), `m (1 + d)` (quasi_poisson) or
    `m (1 + d m)` (negative_binomial). d is one number for all counts.

    Where the lower and upper `bounds` differ, the count is censored: all that is fitted is that it
    lies between them. It must still be given, as any number in that range.
    """
    if distribution not in _FAMILIES:
        hint = nearest(distribution, _FAMILIES)
        raise InputError(f"{name}: '{distribution}' is not a distribution. {hint}")
    if overdispersion is None and distribution != "poisson":
        raise InputError(f"{name}: {distribution} counts need an overdispersion. Give one.")
    values = _checked(name, np.asarray(counts, dtype=float), as_tuple(dims), pt.as_tensor(mean))
    spread = as_data(1.0) if overdispersion is None else overdispersion
    family = as_data(_FAMILIES[distribution], np.int64)

    def of_cells(pick: Callable[[Tensor], Tensor]) -> Tensor:
        return Counts.dist(pick(pt.as_tensor(mean).astype("float64")), spread, family)

    ranges = None if bounds is None else np.array(np.broadcast_arrays(*bounds, values)[:2], float)
    if (
        ranges is not None
        and ((values < ranges[0]) | (values > ranges[1]) | (ranges % 1 > 0)).any()
    ):
        raise InputError(f"{name}: a count is outside its bounds. Give whole numbers around it.")
    return observe_cells(name, values, np.isfinite(values), as_tuple(dims), of_cells, ranges)


def observe_each(
    name: str,
    counts: Array,
    mean: Tensor,
    overdispersion: Tensor | None,
    dims: tuple[str, ...],
    bounds: Array | None,
) -> None:
    """Negative binomial counts, each with its own overdispersion or all with one; else Poisson."""
    family = as_data(POISSON if overdispersion is None else QUADRATIC, np.int64)
    spread = as_data(1.0) if overdispersion is None else overdispersion

    def of_cells(pick: Callable[[Tensor], Tensor]) -> Tensor:
        return Counts.dist(pick(mean), pick(spread) if spread.ndim else spread, family)

    observe_cells(name, counts, np.isfinite(counts), dims, of_cells, bounds)


def observe_positives(
    name: str, positives: Array, tests: Array, chance: Tensor, dims: tuple[str, str]
) -> None:
    """Binomial positives. A cell with no tests is not fitted."""

    def of_cells(pick: Callable[[Tensor], Tensor]) -> Tensor:
        return pm.Binomial.dist(as_data(pick(tests), np.int64), pick(chance))

    if tests.any():
        observe_cells(name, positives.astype(float), tests > 0, dims, of_cells)


def observe_cells(
    name: str,
    values: Array,
    seen: Array,
    dims: tuple[str, ...],
    of_cells: Callable[[Callable[[Tensor], Tensor]], Tensor],
    bounds: Array | None = None,
) -> Tensor:
    """Observe just the cells `seen`, because LOO fails on a cell whose likelihood is constant.

    Whole missing rows shorten the first dimension, which becomes `<name>_<dim>`. Other gaps leave
    one dimension, `<name>_cell`. `bounds` are for `Counts` alone, stacked as lower and upper.
    """
    model, places = pm.modelcontext(None), np.arange(seen.size).reshape(seen.shape)
    rows, own = seen.reshape(len(seen), -1).any(axis=1), dims
    places = places[rows] if seen[rows].all() else places[seen]
    if places.ndim < seen.ndim:
        model.add_coord(f"{name}_cell", places)
        own = (f"{name}_cell",)
    elif not rows.all():
        labels = [label for label, kept in zip(model.coords[dims[0]], rows, strict=True) if kept]
        model.add_coord(f"{name}_{dims[0]}", labels)
        own = (f"{name}_{dims[0]}", *dims[1:])

    def pick(each: Tensor) -> Tensor:
        if isinstance(each, np.ndarray):
            return each.ravel()[places]
        return linear(lookup(places, seen.size), each, places.shape)

    observed, fitted = as_data(pick(values)), of_cells(pick)  # PyMC cuts integers to 32 bits
    if bounds is not None and (margins := np.nan_to_num(np.abs(bounds - values))).any():
        around = (as_data(pick(each), np.int64) for each in margins)
        fitted = CensoredCounts.dist(*fitted.owner.op.dist_params(fitted.owner), *around)
        values = np.where(margins.any(axis=0), np.nan, values)
    rv = model.register_rv(fitted, name, observed=observed, dims=own)
    notes().grids[rv.name] = Grid(values, seen, dims, of_cells(lambda each: each))
    return rv


def _checked(name: str, counts: Array, dims: tuple[str, ...], mean: Tensor) -> Array:
    if counts.shape != sizes(dims) or mean.ndim != counts.ndim:
        raise InputError(
            f"{name}: the dims {dims} have the shape {sizes(dims)}, but the counts have "
            f"{counts.shape} and their mean {mean.ndim} axes. Give all three the same shape."
        )
    known = counts[~np.isnan(counts)]
    if not known.size:
        raise InputError(f"{name}: every count is missing. Give at least one.")
    if known.max() > _LARGEST_MEAN:
        raise InputError(f"{name}: {known.max():.0f} is too large a count. Check its unit.")
    if (odd := known[(known < 0) | (known % 1 != 0)]).size:
        raise InputError(f"{name}: {odd[0]:g} is not a count. Give whole numbers from 0, or NaN.")
    return counts


def _draw(rng: np.random.Generator, mean: Any, overdispersion: Any, family: Any) -> Any:
    """A gamma mixture of Poisson distributions, for NumPy's arrays and numba's scalars alike."""
    mean = np.fmin(np.fmax(mean, FLOOR), _LARGEST_MEAN)
    size = ((family == LINEAR) * mean + (family != LINEAR)) / overdispersion
    rate = (family == POISSON) * mean + (family != POISSON) * rng.gamma(size, mean / size)
    return rng.poisson(np.fmin(rate, _LARGEST_MEAN))


class CountsRV(RandomVariable):
    name, _print_name = "counts", ("Counts", "\\operatorname{Counts}")
    signature = "(),(),()->()"
    dtype = "int64"

    @classmethod
    def rng_fn(cls, rng: Any, mean: Array, overdispersion: Array, family: Array, size: Any) -> Any:
        shape = size or np.broadcast_shapes(mean.shape, overdispersion.shape)
        return _draw(rng, np.broadcast_to(mean, shape), overdispersion, family)


@numba_core_rv_funcify.register(CountsRV)
def _draw_for_numba(op: CountsRV, node: Any) -> tuple[Any, int]:
    return numba.njit(_draw), int(code_hash(__name__), 16)


class Counts(pm.Discrete):
    """Poisson, quasi-Poisson or negative binomial counts, as `family` says when the model runs."""

    rv_op = CountsRV()

    @classmethod
    def dist(cls, mean: Tensor, overdispersion: Tensor, family: Tensor, **options: Any) -> Tensor:
        reals = [pt.as_tensor(each).astype("float64") for each in (mean, overdispersion)]
        return super().dist([*reals, family], **options)

    def support_point(rv: Tensor, size: Tensor, mean: Tensor, *_: Tensor) -> Tensor:
        return pt.full(rv.shape, pt.floor(mean))

    def logp(value: Tensor, mean: Tensor, overdispersion: Tensor, family: Tensor) -> Tensor:
        whole, spread = [pt.atleast_1d(value).astype("int64"), pt.atleast_1d(mean)], list[Tensor]()
        (spread if all(overdispersion.type.broadcastable) else whole).append(overdispersion)
        if len({each.type.broadcastable for each in whole}) > 1:
            whole = list(pt.broadcast_arrays(*whole))
        counts, means, spreads = *whole, *map(pt.atleast_1d, spread)
        density = kernel.log_probability(counts, means, spreads, family)
        density = density if max(value.ndim, mean.ndim) else density[0]
        return check_parameters(density, overdispersion > 0, msg="overdispersion > 0")


class CensoredCountsRV(RandomVariable):
    name, _print_name = "censored_counts", ("CensoredCounts", "\\operatorname{CensoredCounts}")
    signature = "(),(),(),(),()->()"
    dtype = "int64"

    @classmethod
    def rng_fn(cls, rng: Any, *parameters: Any) -> Any:
        mean, overdispersion, family, *_, size = parameters
        return CountsRV.rng_fn(rng, mean, overdispersion, family, size)


@numba_core_rv_funcify.register(CensoredCountsRV)
def _draw_censored_for_numba(op: CensoredCountsRV, node: Any) -> tuple[Any, int]:
    draw = numba.njit(_draw)
    uncensored = numba.njit(lambda rng, mean, d, family, below, above: draw(rng, mean, d, family))
    return uncensored, int(code_hash(__name__), 16)


class CensoredCounts(pm.Discrete):
    """`Counts` whose observed value stands for all from `below` under it to `above` over it.

    Its draws are plain counts.
    """

    rv_op = CensoredCountsRV()

    @classmethod
    def dist(cls, *parameters: Tensor, **options: Any) -> Tensor:
        return super().dist(list(parameters), **options)

    def support_point(rv: Tensor, size: Tensor, mean: Tensor, *_: Tensor) -> Tensor:
        return pt.full(rv.shape, pt.floor(mean))

    def logp(value: Tensor, mean: Tensor, overdispersion: Tensor, *data: Tensor) -> Tensor:
        family, below, above = data
        bounds = (value - below).astype("int64"), (value + above).astype("int64")
        density = kernel.log_probability_between(*bounds, mean, overdispersion, family)
        return check_parameters(density, overdispersion > 0, msg="overdispersion > 0")


class QuasiPoisson(Counts):
    """Counts of mean `mu` and variance `mu * (1 + overdispersion)`, as a negative binomial."""

    rv_op = Counts.rv_op  # PyMC's distributions do not inherit it

    @classmethod
    def dist(cls, mu: Tensor, overdispersion: Tensor, **options: Any) -> Tensor:  # type: ignore[override]
        return super().dist(mu, overdispersion, np.int64(LINEAR), **options)
