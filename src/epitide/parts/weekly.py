"""Infections whose log R departs from a baseline by weekly surprises."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.kernels import weekly_renewal
from epitide.kernels.op import Tensor
from epitide.parts.distributions import FromNoise, normal_cdf


class CourseRV(FromNoise):
    name, _print_name = "course", ("Course", "\\operatorname{Course}")
    extended_signature = "[rng],[size],(w,r),(w,r),(w,r),(t,r),(r),(k),(r),(r),(r),(w,r)->[rng],()"
    latent = True

    @staticmethod
    def simulate(noise: Tensor, *parameters: Any) -> Tensor:
        step_sd, offset, *others = parameters
        steps = 2 / np.pi * step_sd * pt.log(pt.tan(np.pi / 2 * normal_cdf(noise)))
        return offset + weekly_renewal.course_of(steps, *others)


class Course(pm.Continuous):
    """The course of `epitide.kernels.weekly_renewal`, plus an `offset` that only moves it.

    Its surprises have the hyperbolic secant distribution, whose exponential tails allow a rare
    large change, and whose density is log-concave.
    """

    rv_type, rv_op = CourseRV, CourseRV.rv_op

    @classmethod
    def dist(cls, step_sd: Tensor, offset: Tensor, others: list[Tensor], **options: Any) -> Tensor:
        return super().dist([step_sd, offset, *others], **options)

    def support_point(rv: Tensor, size: Tensor, step_sd: Tensor, offset: Tensor, *_: Any) -> Tensor:
        return pt.full(size, offset)

    def logp(value: Tensor, step_sd: Tensor, offset: Tensor, *others: Tensor) -> Tensor:
        scaled = np.pi / 2 * weekly_renewal.infections(value - offset, *others)[2] / step_sd
        return scaled - pt.softplus(2 * scaled) - pt.log(step_sd)
