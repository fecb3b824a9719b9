"""Parameters and data of a model. Every number is a run-time value, and needs no compiling."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
import xarray as xr
from pymc.logprob.transforms import LogTransform, Transform

from epitide.kernels.op import Tensor
from epitide.parts import priors

type Dims = str | tuple[str, ...]


def new_model(data: xr.Dataset, **coords: Any) -> pm.Model:
    """An empty model on the data's coordinates. Validated priors need no checks of their bounds."""
    known = {str(name): index.to_numpy() for name, index in data.indexes.items()}
    return pm.Model(coords=known | coords, check_bounds=False)


def given(value: Any, dtype: Any = float) -> Tensor:
    """A number or array that the compiled model receives when it runs."""
    return pytensor.shared(np.array(value, dtype=dtype, order="C"))


def parameter(
    name: str,
    prior: priors.Prior,
    start: Any,
    dims: Dims = (),
    transform: Transform | None = None,
    positive: bool = False,
) -> Tensor:
    """A free parameter, which the search for the posterior begins at `start`."""
    match prior:
        case priors.Normal(mean=mean, sd=sd) if positive:
            family, values = _positive_normal, {"mu": mean, "sigma": sd}
        case priors.Normal(mean=mean, sd=sd):
            family, values = pm.Normal, {"mu": mean, "sigma": sd}
        case priors.HalfNormal(sd=sd):
            family, values = pm.HalfNormal, {"sigma": sd}
        case priors.Exponential(mean=mean):
            family, values = pm.Exponential, {"scale": mean}
        case priors.Gamma(shape=shape, rate=rate):
            family, values = pm.Gamma, {"alpha": shape, "beta": rate}
        case priors.InverseGamma(shape=shape, scale=scale):
            family, values = pm.InverseGamma, {"alpha": shape, "beta": scale}
        case priors.Beta(a=a, b=b):
            family, values = pm.Beta, {"alpha": a, "beta": b}
        case priors.LogNormal(median=median, sd=sd):
            family, values = pm.LogNormal, {"mu": np.log(median), "sigma": sd}
    options = {"default_transform": transform} if transform else {}
    return variable(
        family, name, start, dims, **{k: given(v) for k, v in values.items()}, **options
    )


def variable(family: Any, name: str, start: Any, dims: Dims = (), **arguments: Any) -> Tensor:
    """A free parameter whose prior may depend on others."""
    dims = (dims,) if isinstance(dims, str) else dims
    shape = [len(pm.modelcontext(None).coords[dim]) for dim in dims]
    start = np.broadcast_to(np.asarray(start, dtype=float), shape).copy()
    return family(name, dims=dims or None, initval=start, **arguments)


def coordinates(name: str, start: Any, dims: Dims) -> Tensor:
    """Free coordinates of a latent process. The caller adds their density as a potential."""
    return variable(pm.Flat, name, start, dims)


def _positive_normal(name: str, mu: Tensor, sigma: Tensor, **options: Any) -> Tensor:
    """A normal prior cut at zero. Its constant mass below zero is left out of the density."""
    return pm.Normal(name, mu, sigma, default_transform=pm.distributions.transforms.log, **options)


@dataclass(frozen=True)
class Softplus(Transform):
    """Positive values in coordinates that are logarithmic below `knee` and linear above it.

    Data pin sums of spline coefficients, or of effects. Under a logarithm those flat ridges
    curve, and the sampler's steps shrink.
    """

    knee: float
    name = "softplus"
    ndim_supp = 0

    def forward(self, value: Tensor, *_: Tensor) -> Tensor:
        return value / self.knee + pt.log(-pt.expm1(-value / self.knee))

    def backward(self, value: Tensor, *_: Tensor) -> Tensor:
        return self.knee * pt.softplus(value)

    def log_jac_det(self, value: Tensor, *_: Tensor) -> Tensor:
        return np.log(self.knee) + value - pt.softplus(value)


@dataclass(frozen=True)
class KinkedSoftplus(Softplus):
    """The same for a prior with a spike at zero, which puts much mass on each side of the knee."""

    role = "kinked"  # see `kernels.frame`


@dataclass(frozen=True)
class SoftplusOfLog1p(KinkedSoftplus):
    """The same for `log(1 + value)`, which is what data know of an epidemic's first cases."""

    def forward(self, value: Tensor, *_: Tensor) -> Tensor:
        return super().forward(pt.log1p(value))

    def backward(self, value: Tensor, *_: Tensor) -> Tensor:
        return pt.expm1(super().backward(value))

    def log_jac_det(self, value: Tensor, *_: Tensor) -> Tensor:
        return super().backward(value) + super().log_jac_det(value)


class LogScale(LogTransform):
    """The logarithm of a scale that governs many other parameters."""

    role = "scale"  # the sampler's coordinates stretch with it; see `kernels.frame`


def report(name: str, value: Tensor, *dims: str) -> Tensor:
    """Name a quantity, so that it is stored and must converge."""
    return pm.Deterministic(name, value, dims=dims or None)


def normal_density(value: Tensor, sd: Tensor) -> Tensor:
    """The log density of a normal distribution around zero."""
    return -((value / sd) ** 2 + np.log(2 * np.pi)) / 2 - pt.log(sd)
