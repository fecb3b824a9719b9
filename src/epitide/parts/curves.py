"""The time processes for anyone's model: each gives a positive curve with one value a step."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from epitide.errors import InputError
from epitide.kernels.op import Tensor
from epitide.parts import processes
from epitide.parts.coordinates import LogScale
from epitide.parts.parameters import Dims, Start, as_tuple, notes, parameter, sizes
from epitide.parts.processes.cubics import at_middle
from epitide.settings import validated


def random_walk(name: str, *, start: Tensor, dims: Dims, volatility: Tensor = None) -> Tensor:
    """A curve whose logarithm takes Gaussian steps along the first of `dims`.

    `start` is its first value: a number, a variable, or a `.dist()` as its prior. `volatility` is
    the prior of the steps' sd, by default `pm.HalfNormal.dist(0.1)`. A second dim holds series.
    """
    notes().starts[f"{name}_volatility"] = Start(coordinates=LogScale())
    return _curve("brownian", name, start, dims, {}, volatility=volatility)


def spline(
    name: str, *, start: Tensor, dims: Dims, coefficient: Tensor, spacing: int = 4
) -> Tensor:
    """A cubic B-spline from `start`, with a knot every `spacing` steps, in the middle of each step.

    `coefficient` is the prior of every later coefficient, on the scale of the curve.
    """
    knots = {"first_knot": spacing, "spacing": spacing}
    return _curve("spline", name, start, dims, knots, coefficient=coefficient)


def gaussian_process(
    name: str,
    *,
    start: Tensor,
    dims: Dims,
    sd: float = 0.5,
    length_scale: Tensor = None,
    basis: int = 15,
    boundary: float = 1.5,
) -> Tensor:
    """`start * exp(f(t) - f(0))` in the middle of each step, for a Hilbert-space approximate GP f.

    Time is scaled to run from -1 to 1. The prior `length_scale` is `pm.HalfNormal.dist(3)` if None.
    """
    numbers = {"sd": sd, "basis": basis, "boundary": boundary}
    return _curve("gp", name, start, dims, numbers, length_scale=length_scale)


def _curve(
    process: str, name: str, start: Tensor, dims: Dims, numbers: dict[str, Any], **priors: Tensor
) -> Tensor:
    model, dims = pm.modelcontext(None), as_tuple(dims)
    if not 1 <= len(dims) <= 2 or any(model.coords.get(dim) is None for dim in dims):
        raise InputError(
            f"{name}: dims is {dims}. Name the time, and perhaps the series, from the model's "
            f"coords: {', '.join(model.coords) or 'it has none yet'}."
        )
    for key, prior in priors.items():
        if prior is not None and not _is_a_prior(prior):
            raise InputError(f"{name}: {key} must be a prior, such as pm.HalfNormal.dist(0.1).")
    settings = dict(validated(processes.module(process, "settings").Settings, numbers, name))
    settings |= {key: prior for key, prior in priors.items() if prior is not None}
    if len(dims) == 1:
        model.add_coord(f"{name}_series", [name])
    first = parameter(f"{name}_start", start, dims[1:]) if _is_a_prior(start) else start
    part, both = processes.module(process, "model"), (*dims, f"{name}_series")[:2]
    curve = part.curve(pt.as_tensor(first).astype("float64"), both, f"{name}_", **settings)
    return pm.Deterministic(name, at_middle(curve, sizes(dims), part.TERMS), dims=dims)


def _is_a_prior(value: Any) -> bool:
    """A `.dist()`, as opposed to a variable of the model."""
    operation = getattr(getattr(value, "owner", None), "op", None)
    return hasattr(operation, "ndim_supp") and value not in pm.modelcontext(None).basic_RVs
