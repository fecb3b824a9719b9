"""The latent processes of the monitoring model, as random variables that PyMC can simulate."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform

from epitide.arrays import Array
from epitide.kernels import autoregression, knotted_renewal
from epitide.kernels.op import Tensor, as_data
from epitide.parts.delays import moments
from epitide.parts.distributions import FromNoise
from epitide.parts.parameters import parameter
from epitide.parts.priors import LogNormal

_LEAST_ERROR = 1e-3  # relative


class AutoregressionRV(FromNoise):
    name, _print_name = "autoregression", ("Autoregression", "\\operatorname{Autoregression}")
    extended_signature = "[rng],[size],(a),(b),(k)->[rng],()"
    latent = True

    @staticmethod
    def simulate(noise: Tensor, *parameters: Any) -> Tensor:
        return autoregression.path_of(noise, *parameters[:2])


class Autoregression(pm.Continuous):
    """The path of `epitide.kernels.autoregression`. The `pull` is only for its coordinates."""

    rv_type, rv_op = AutoregressionRV, AutoregressionRV.rv_op

    @classmethod
    def dist(cls, dynamics: Tensor, form: Tensor, pull: Tensor, **options: Any) -> Tensor:
        return super().dist([dynamics, form, pull], **options)

    def support_point(rv: Tensor, size: Tensor, *_: Tensor) -> Tensor:
        return pt.zeros(size)

    def logp(value: Tensor, dynamics: Tensor, form: Tensor, _: Tensor) -> Tensor:
        return autoregression.log_density(value, dynamics, form)


class GuidedPath(Transform):
    """Coordinates for an `Autoregression`: see `epitide.kernels.autoregression.guided`."""

    name, ndim_supp = "guided", 0

    def forward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return autoregression.place_of(value, *inputs[-3:])

    def backward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return autoregression.guided(value, *inputs[-3:])[0]

    def log_jac_det(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return autoregression.guided(value, *inputs[-3:])[1]


class KnotNoiseRV(FromNoise):
    name, _print_name = "knot_noise", ("KnotNoise", "\\operatorname{KnotNoise}")
    extended_signature = "[rng],[size],(t),(t),(w),(p),(t),(k),(a),(b,k)->[rng],()"
    latent = True

    @staticmethod
    def simulate(noise: Tensor, *parameters: Any) -> Tensor:
        return knotted_renewal.noise_of(noise, *parameters)


class KnotNoise(pm.Continuous):
    """The noise of `epitide.kernels.knotted_renewal`, given its other arguments."""

    rv_type, rv_op = KnotNoiseRV, KnotNoiseRV.rv_op

    @classmethod
    def dist(cls, arguments: list[Tensor], **options: Any) -> Tensor:
        return super().dist(arguments, **options)

    def support_point(rv: Tensor, size: Tensor, *_: Tensor) -> Tensor:
        return pt.zeros(size)

    def logp(value: Tensor, *arguments: Tensor) -> Tensor:
        return knotted_renewal.infections(value, *arguments)[1]


def uncertain_delay(name: str, weights: Array, errors: tuple[float, float]) -> Tensor:
    """A delay's weights, given the standard errors of its mean and of its sd.

    Those two become the log-normal parameters `<name>_mean` and `<name>_sd`. Each day's weight is
    multiplied by the ratio of two gamma densities, with the new moments and with the old.
    """
    if not any(errors):
        return as_data(weights)
    old = moments(weights)
    mean, sd = (
        parameter(f"{name}_{key}", LogNormal(median=each, sd=max(error / each, _LEAST_ERROR)))
        for key, each, error in zip(("mean", "sd"), old, errors, strict=True)
    )
    days = np.arange(len(weights)).clip(0.25)
    shape = (mean / sd) ** 2 - as_data((old[0] / old[1]) ** 2)
    rate = mean / sd**2 - as_data(old[0] / old[1] ** 2)
    tilt = shape * as_data(np.log(days / old[0])) - rate * as_data(days - old[0])
    tilted = as_data(weights) * pt.exp(tilt)
    return tilted / tilted.sum()
