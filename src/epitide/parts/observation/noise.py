"""How counts scatter around their mean m. Each gives d in the variance m + d m², or None for 0."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from epitide.arrays import Array
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Periods, Table
from epitide.parts.priors import HalfNormal, Uncertain

LEAST_NOISE = 0.025  # a day's extra coefficient of variation; no model is more exact


class Noise(ABC):
    """`covers` is a column of the days that each count adds up."""

    @abstractmethod
    def build(self, frame: Frame, covers: Array) -> Tensor | None: ...

    @abstractmethod
    def simulate(self, run: Run, covers: Array) -> Array | None: ...


class Poisson(Noise):
    """The variance is the mean."""

    def build(self, frame: Frame, covers: Array) -> None:
        return None

    def simulate(self, run: Run, covers: Array) -> None:
        return None


@dataclass(frozen=True, eq=False)
class NegativeBinomial(Noise):
    """`cv` is the coefficient of variation beyond Poisson's, for all regions or `by_region`."""

    cv: Uncertain = HalfNormal(sd=0.3)
    by_region: bool = False
    name: str = "cv"

    def build(self, frame: Frame, covers: Array) -> Tensor:
        from epitide.parts.coordinates import Softplus

        dims = frame.by_region if self.by_region else ()
        cv = frame.positive(self.name, self.cv, dims, start=0.1, coordinates=Softplus(0.03))
        return frame.take(cv**2, frame.region) if dims else cv**2

    def simulate(self, run: Run, covers: Array) -> Array:
        return run.positive(self.name, self.cv, *[run.width] * self.by_region) ** 2


@dataclass(frozen=True, eq=False)
class NegativeBinomialOfSize(Noise):
    """The same with a prior on the size, which is 1 / d."""

    size: Uncertain

    def build(self, frame: Frame, covers: Array) -> Tensor:
        return 1 / frame.positive("size", self.size)

    def simulate(self, run: Run, covers: Array) -> Array:
        return 1 / run.positive("size", self.size)


@dataclass(frozen=True, eq=False)
class ChangingNoise(Noise):
    """Negative binomial, with a `cv` for each period that is of a count of `step` days.

    Longer counts have less, and every day has 2.5% more. `known_cv` adds to that of fitted counts,
    as where they are incomplete.
    """

    cv: Uncertain = HalfNormal(sd=0.3)
    periods: Periods = 84
    step: int = 1
    known_cv: Table = 0.0
    name: str = "cv"

    def build(self, frame: Frame, covers: Array) -> Tensor:
        from epitide.parts.coordinates import Softplus

        period, count = frame.period(self.periods)
        dim = frame.dim(f"{frame.prefix}period", count)
        cv = frame.positive(self.name, self.cv, dim, start=0.1, coordinates=Softplus(0.03))
        shares = sparse.diags_array((self.step / covers).repeat(frame.width))
        known = frame.lookup(self.known_cv) ** 2 + LEAST_NOISE**2 / covers
        known = np.broadcast_to(known, period.shape)
        return frame.linear(shares @ frame.indicator(period, count), cv**2) + frame.data(known)

    def simulate(self, run: Run, covers: Array) -> Array:
        period, count = run.period(self.periods)
        cv = run.positive(self.name, self.cv, count)[period - count]
        known = run.lookup(self.known_cv, ahead=0) ** 2 + LEAST_NOISE**2 / covers
        return cv**2 * self.step / covers[..., None] + known[..., None]
