"""The infections that start an epidemic with noise at knots, and any that restart it."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import moments
from epitide.parts.infections.seeds import level_of


@dataclass(frozen=True, eq=False)
class Introductions:
    """Infections that no one in the model caused. Before the first knot they grow as its R implies.

    Args:
        shapes: The expected infections of each, as (day, introduction). By default there is one,
            at the level that the first signal begins with.
        first_sd: Of the log of the first one's size.
        later_sd: The same for the others.
        local_share: Of the first cases. Imported ones do not grow with R.
    """

    shapes: Array | None = None
    first_sd: float = 2
    later_sd: float = 0.7
    local_share: float = 1.0

    @property
    def later(self) -> Array | None:
        return None if self.shapes is None else self.shapes[:, 1:].sum(axis=1, keepdims=True)

    def build(self, frame: Frame, rates: list[Tensor], first_knot: int) -> list[Tensor]:
        """Each region's, from its R by day."""
        import pymc as pm

        from epitide.parts.parameters import Start

        shapes, (spread, generations) = (
            self._shapes(frame, first_knot),
            self._time(frame, first_knot),
        )
        dim, found = frame.dim("introduction", shapes.shape[-1]), []
        sds, power, earlier = map(frame.data, (self._sds(shapes), spread, generations))
        for name, own, r in zip(frame.each_region("seed"), shapes, rates, strict=True):
            sizes = frame.variable(pm.Normal, name, dim, Start(0.0), sigma=sds).exp()
            growth = (r[0] ** power - 1) / power
            found.append(frame.linear(own, sizes, (frame.days,)) * (growth * earlier).exp())
        return found

    def simulate(self, run: Run, first_r: Array, first_knot: int) -> Array:
        shapes, (spread, generations) = self._shapes(run, first_knot), self._time(run, first_knot)
        sds = self._sds(shapes)[:, None]
        logs = [
            run.variable(name, (len(sds),), lambda size: run.rng.normal(0, sds, size))
            for name in run.each_region("seed")
        ]
        growth = np.expm1(spread * np.log(first_r)) / spread
        return np.moveaxis(shapes @ np.exp(logs), 0, 1) * np.exp(
            growth * generations[:, None, None]
        )

    def _shapes(self, timeline: Timeline, first_knot: int) -> Array:
        """As (region, day, introduction)."""
        if self.shapes is not None:
            return np.broadcast_to(
                self.shapes, (timeline.width, timeline.days, self.shapes.shape[1])
            )
        return np.outer(level_of(timeline, None), np.arange(timeline.days) < first_knot)[..., None]

    def _sds(self, shapes: Array) -> Array:
        return np.array([self.first_sd] + [self.later_sd] * (shapes.shape[-1] - 1), float)

    def _time(self, timeline: Timeline, first_knot: int) -> tuple[float, Array]:
        """The generation time's squared coefficient of variation, and generations of growth."""
        mean, sd = moments(timeline.generation_time)
        before = (np.arange(timeline.days) - first_knot).clip(max=0) / mean
        return max((sd / mean) ** 2, 1e-3), before * self.local_share
