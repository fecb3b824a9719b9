"""The daily infections with which each region's epidemic begins."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import require_days
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Table, Timeline
from epitide.parts.observation.ascertainment import Ascertainment
from epitide.parts.priors import Normal, Uncertain, centre

_STANDARD = Normal(mean=0, sd=1)


@dataclass(frozen=True, eq=False)
class Seeding(ABC):
    days: int = field(default=6, kw_only=True)  # on each of which there are so many infections

    def __post_init__(self) -> None:
        require_days(self, days=self.days)

    @abstractmethod
    def build(self, frame: Frame) -> Tensor:
        """By region."""

    @abstractmethod
    def simulate(self, run: Run) -> Array:
        """As (region, draw)."""


@dataclass(frozen=True, eq=False)
class Seeds(Seeding):
    """Each region's seeds have this prior."""

    prior: Uncertain

    def build(self, frame: Frame) -> Tensor:
        return frame.positive("seed", self.prior, frame.region_dim)

    def simulate(self, run: Run) -> Array:
        return run.positive("seed", self.prior, run.width)


@dataclass(frozen=True, eq=False)
class PooledSeeds(Seeding):
    """Each region's seeds are exponential, with a common `mean`."""

    mean: Uncertain

    def build(self, frame: Frame) -> Tensor:
        import pymc as pm

        from epitide.parts.parameters import Start

        mean, start = (
            frame.positive("seed_mean", self.mean),
            Start(centre(self.mean, positive=True)),
        )
        return frame.variable(pm.Exponential, "seed", frame.region_dim, start, scale=mean)

    def simulate(self, run: Run) -> Array:
        mean = run.positive("seed_mean", self.mean)
        return run.variable("seed", (run.width,), lambda size: run.rng.exponential(mean, size))


@dataclass(frozen=True, eq=False)
class SeedsAround(Seeding):
    """Log-normal around a `level`, which by default is what the first signal begins with."""

    level: Table | None = None
    sd: float = 2

    def build(self, frame: Frame) -> Tensor:
        log = frame.data(self.sd) * frame.parameter("seed", _STANDARD, frame.by_region)
        return frame.data(level_of(frame, self.level)) * log.exp()

    def simulate(self, run: Run) -> Array:
        log = self.sd * run.parameter("seed", _STANDARD, run.width)
        return level_of(run, self.level)[:, None] * np.exp(log)


@dataclass(frozen=True, eq=False)
class ScaledSeeds(Seeding):
    """A `level` times a `factor`, for an epidemic that was under way.

    Where an unknown share is all that sets the number infected, give that as the `anchor`. The
    level is then what its signal shows at its `usual_share`, whatever the share turns out to be.
    """

    level: Table
    factor: Uncertain
    anchor: Ascertainment | None = None
    usual_share: float = 1.0

    def build(self, frame: Frame) -> Tensor:
        level = frame.data(self.usual_share * frame.lookup(self.level))
        if self.anchor:
            level /= self.anchor.first(frame)
        factor = frame.positive("seed_factor", self.factor, frame.region_dim)
        return frame.record("seed", factor * level, frame.region_dim)

    def simulate(self, run: Run) -> Array:
        def draw(size: tuple[int, ...]) -> Array:
            share = self.anchor.drawn_first(run) if self.anchor else 1
            factor = run.positive("seed_factor", self.factor, run.width)
            return factor * run.lookup(self.level)[:, None] * self.usual_share / share

        return run.variable("seed", (run.width,), draw)


def level_of(timeline: Timeline, level: Table | None) -> Array:
    if level is not None:
        return timeline.lookup(level)
    assert timeline.first_infections
    return timeline.first_infections()
