"""Changes of coordinates that straighten a posterior. Each has its Jacobian, so none alters it.

A `role` tells `epitide.kernels.preconditioner` how to treat a parameter.
"""

from dataclasses import dataclass

import numpy as np
import pytensor.tensor as pt
from pymc.logprob.transforms import LogTransform, Transform

from epitide.arrays import Array
from epitide.kernels.op import Tensor
from epitide.kernels.walk import guided_walk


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

    role = "kinked"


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

    role = "scale"  # the sampler's coordinates stretch with it


@dataclass(frozen=True)
class MeanAndRatio(Transform):
    """The sds of a shared step and of each series' own, as the log sd of the series' mean step and
    the log ratio of own to shared.

    Data know the first well. In plain logarithms, either sd stops mattering as it goes to 0.
    """

    series: int
    name, ndim_supp, role = "mean_and_ratio", 0, "scale"

    def forward(self, value: Tensor, *_: Tensor) -> Tensor:
        shared, own = value[..., 0], value[..., 1]
        return pt.log(pt.stack([pt.sqrt(shared**2 + own**2 / self.series), own / shared], axis=-1))

    def backward(self, value: Tensor, *_: Tensor) -> Tensor:
        shared = value[..., 0] - pt.softplus(2 * value[..., 1] - np.log(self.series)) / 2
        return pt.exp(pt.stack([shared, shared + value[..., 1]], axis=-1))

    def log_jac_det(self, value: Tensor, *_: Tensor) -> Tensor:
        return pt.log(self.backward(value))


@dataclass(frozen=True)
class Pooled(Transform):
    """Regions' values around a common mean, in units of the spread that they are left with.

    That is the prior's sd while it is small, and at most `known`, what one region's data allow.
    So the funnel as that sd goes to 0 is gone. The first two of the prior's parameters are the mean
    and the sd. If values are `positive`, their logarithms are used.
    """

    known: float
    positive: bool = False
    name = "pooled"
    ndim_supp = 0

    def forward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        mean, spread = self._around(inputs)
        return (pt.log(value / mean) if self.positive else value - mean) / spread

    def backward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        mean, spread = self._around(inputs)
        return mean * pt.exp(spread * value) if self.positive else mean + spread * value

    def log_jac_det(self, value: Tensor, *inputs: Tensor) -> Tensor:
        slope = self.backward(value, *inputs) if self.positive else pt.ones_like(value)
        return pt.log(self._around(inputs)[1] * slope)

    def _around(self, inputs: tuple[Tensor, ...]) -> tuple[Tensor, Tensor]:
        mean, sd = inputs[2:4]  # after the generator and the size
        spread = (sd**-2 + self.known**-2) ** -0.5
        return mean, spread / mean if self.positive else spread


class LinearGrowth(Transform):
    """A `GaussianWalk` of log transmission, in coordinates that make growth nearly linear.

    Counts pin the sum of all growth so far. In log coordinates, wiggles that the data cannot see
    would add to that sum, and so bend the posterior. The walk's guide is a guess, and the power
    of transmission to use: near 0 for the logarithm.
    """

    name, ndim_supp = "growth", 0
    _KNEE = 0.25  # where that power, far below the guess, gives way to a smooth floor
    _AT_GUESS = 1 + np.hypot(1, _KNEE)

    def forward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        guess, power = inputs[-2:]
        total = self._AT_GUESS * pt.exp(power * (value - guess))
        return ((total - self._KNEE**2 / total) / 2 - 1) / power

    def backward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        guess, power = inputs[-2:]
        total = 1 + power * value + self._root(value, power)
        return guess + pt.log(total / self._AT_GUESS) / power

    def log_jac_det(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return -pt.log(self._root(value, inputs[-1]))

    def _root(self, value: Tensor, power: Tensor) -> Tensor:
        return pt.sqrt((1 + power * value) ** 2 + self._KNEE**2)


class LinearGrowthOrCollapse(Transform):
    """The same for a walk that may fall to a thousandth of its guess, as an age group's can while
    the others infect it.

    The floor of `LinearGrowth` stretches such a fall exponentially, and chains stick there. This
    one is logarithmic again below the knee.
    """

    name, ndim_supp = "growth", 0
    _FLOOR = Softplus(knee=0.5)
    _AT_GUESS = np.log(np.expm1(1 / _FLOOR.knee))

    def forward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        guess, power = inputs[-2:]
        unfloored = self._FLOOR.forward(pt.exp(power * (value - guess)))
        return (unfloored - self._AT_GUESS) * self._FLOOR.knee / power

    def backward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        guess, power = inputs[-2:]
        return guess + pt.log(self._FLOOR.backward(self._unfloored(value, power))) / power

    def log_jac_det(self, value: Tensor, *inputs: Tensor) -> Tensor:
        unfloored = self._unfloored(value, inputs[-1])
        return -pt.softplus(-unfloored) - pt.log(self._FLOOR.backward(unfloored))

    def _unfloored(self, value: Tensor, power: Tensor) -> Tensor:
        return self._AT_GUESS + power * value / self._FLOOR.knee


class GuidedSteps(Transform):
    """A `GaussianWalk` around zero, centred on its guide's guess as far as the data pull it."""

    name, ndim_supp = "guided", 0

    @staticmethod
    def origin(first_sd: float, step_sd: float, guess: Array, pull: Array) -> Array:
        """The walk at coordinates of zero."""
        path, level = [], 0.0
        for day, weight in enumerate(pull * np.append(first_sd, np.full(len(pull) - 1, step_sd))):
            path.append(level := (level + weight * guess[day]) / (1 + weight))
        return np.array(path)

    def forward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        first_sd, step_sd, guess, pull = inputs[-4:]
        before = pt.concatenate([np.zeros(1), value[:-1]])
        sd = pt.switch(pt.arange(value.shape[0]), step_sd[0], first_sd[0])
        return (value - before) / sd + pull * (value - guess)

    def backward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return self._walk(value, *inputs[-4:])[0]

    def log_jac_det(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return self._walk(value, *inputs[-4:])[1]

    def _walk(self, value: Tensor, first_sd: Tensor, step_sd: Tensor, *guide: Tensor) -> Tensor:
        return guided_walk(value, step_sd, first_sd, *guide)


@dataclass(frozen=True)
class WithSeeds(Transform):
    """An `InfectionNoise` whose guide moves with the seeds, for data that leave the level open."""

    name = "with_seeds"
    ndim_supp = 0

    def forward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return value - self._shift(inputs)

    def backward(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return value + self._shift(inputs)

    def log_jac_det(self, value: Tensor, *inputs: Tensor) -> Tensor:
        return pt.zeros_like(value)

    def _shift(self, inputs: tuple[Tensor, ...]) -> Tensor:
        seed, guide = inputs[3], inputs[-2]
        return guide[1] * pt.log(seed)
