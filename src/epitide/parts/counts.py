"""The count distributions, as one PyMC distribution with a compiled log probability."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from epitide.parts.settings import CountFamily
from pytensor.tensor.random.op import RandomVariable

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.kernels import counts as kernel
from epitide.kernels.op import Tensor
from epitide.parts.parameters import given

FAMILIES = {
    "poisson": kernel.POISSON,
    "quasi_poisson": kernel.LINEAR,
    "negative_binomial": kernel.QUADRATIC,
}
_LARGEST_MEAN = 1e15  # NumPy draws no Poisson count beyond an int64


def observe(
    name: str,
    counts: Array,
    mean: Tensor,
    family: CountFamily,
    overdispersion: Tensor | None,
    dims: tuple[str, str],
) -> Tensor:
    """Counts shaped (time, column), where NaN is a missing one: it is predicted, but not fitted.

    With overdispersion d, the variance is `m (1 + d)` for the quasi-Poisson and `m (1 + d m)`
    for the negative binomial. It is one number, or one for each column.
    """
    if np.any(counts > np.iinfo(np.int32).max):  # PyMC would wrap such a count around
        raise InputError(f"{name}: {np.nanmax(counts):.0f} is too large a count. Check its unit.")
    observed = given(np.nan_to_num(counts, nan=kernel.MISSING), np.int64)
    spread = given([1.0]) if overdispersion is None else pt.atleast_1d(overdispersion)
    kind = given([[FAMILIES[family]]], np.int64)
    return Counts(name, mean, spread, kind, observed=observed, dims=dims)


def draw(rng: np.random.Generator, mean: Array, overdispersion: Any, family: Any) -> Array:
    """Random counts, as a gamma mixture of Poisson distributions."""
    mean = np.clip(np.nan_to_num(mean), kernel.FLOOR, _LARGEST_MEAN)
    size = np.where(family == kernel.LINEAR, mean, 1) / overdispersion
    rate = np.where(family == kernel.POISSON, mean, rng.gamma(size, mean / size))
    return rng.poisson(np.minimum(rate, _LARGEST_MEAN))


class CountsRV(RandomVariable):
    name = "counts"
    signature = "(),(),()->()"
    dtype = "int64"

    @classmethod
    def rng_fn(
        cls, rng: Any, mean: Array, overdispersion: Array, family: Array, size: Any
    ) -> Array:
        return draw(rng, np.broadcast_to(mean, size or mean.shape), overdispersion, family)


class Counts(pm.Discrete):
    rv_op = CountsRV()

    @classmethod
    def dist(cls, mean: Tensor, overdispersion: Tensor, family: Tensor, **options: Any) -> Tensor:
        return super().dist([mean, overdispersion, family], **options)

    def logp(value: Tensor, mean: Tensor, overdispersion: Tensor, family: Tensor) -> Tensor:
        return kernel.log_probability(value, mean, overdispersion.squeeze(0), family)
