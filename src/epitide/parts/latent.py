"""The latent paths of the renewal components, as random variables that PyMC can simulate."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform

from epitide.kernels import autoregression, knotted_renewal, weekly_renewal
from epitide.kernels.op import Tensor
from epitide.parts.distributions import FromNoise, normal_cdf


class AutoregressivePathRV(FromNoise):
    name, _print_name = "autoregression", ("Autoregression", "\\operatorname{Autoregression}")
    extended_signature = "[rng],[size],(a),(b),(k)->[rng],()"
    latent = True

    @staticmethod
    def simulate(noise: Tensor, *parameters: Any) -> Tensor:
        return autoregression.path_of(noise, *parameters[:2])


class AutoregressivePath(pm.Continuous):
    """The path of `epitide.kernels.autoregression`. The `pull` is only for its coordinates."""

    rv_type, rv_op = AutoregressivePathRV, AutoregressivePathRV.rv_op

    @classmethod
    def dist(cls, dynamics: Tensor, form: Tensor, pull: Tensor, **options: Any) -> Tensor:
        return super().dist([dynamics, form, pull], **options)

    def support_point(rv: Tensor, size: Tensor, *_: Tensor) -> Tensor:
        return pt.zeros(size)

    def logp(value: Tensor, dynamics: Tensor, form: Tensor, _: Tensor) -> Tensor:
        return autoregression.log_density(value, dynamics, form)


class GuidedPath(Transform):
    """Coordinates for an `AutoregressivePath`: see `epitide.kernels.autoregression.guided`."""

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


class WeeklyPathRV(FromNoise):
    name, _print_name = "weekly_path", ("WeeklyPath", "\\operatorname{WeeklyPath}")
    extended_signature = "[rng],[size],(w,r),(w,r),(w,r),(t,r),(r),(k),(r),(r),(r),(w,r)->[rng],()"
    latent = True

    @staticmethod
    def simulate(noise: Tensor, *parameters: Any) -> Tensor:
        step_sd, offset, *others = parameters
        steps = 2 / np.pi * step_sd * pt.log(pt.tan(np.pi / 2 * normal_cdf(noise)))
        return offset + weekly_renewal.course_of(steps, *others)


class WeeklyPath(pm.Continuous):
    """The path of `epitide.kernels.weekly_renewal`, plus an `offset` that only moves it.

    Its innovations have the hyperbolic secant distribution, whose exponential tails allow a rare
    large change, and whose density is log-concave.
    """

    rv_type, rv_op = WeeklyPathRV, WeeklyPathRV.rv_op

    @classmethod
    def dist(cls, step_sd: Tensor, offset: Tensor, others: list[Tensor], **options: Any) -> Tensor:
        return super().dist([step_sd, offset, *others], **options)

    def support_point(rv: Tensor, size: Tensor, step_sd: Tensor, offset: Tensor, *_: Any) -> Tensor:
        return pt.full(size, offset)

    def logp(value: Tensor, step_sd: Tensor, offset: Tensor, *others: Tensor) -> Tensor:
        scaled = np.pi / 2 * weekly_renewal.infections(value - offset, *others)[2] / step_sd
        return scaled - pt.softplus(2 * scaled) - pt.log(step_sd)
