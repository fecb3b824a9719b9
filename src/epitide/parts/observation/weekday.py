"""The weekly pattern of reporting."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from epitide.arrays import Array
from epitide.parts.composition.component import Effect
from epitide.parts.composition.forms import Factor, Frame, Run, Tensor
from epitide.parts.composition.timeline import Periods, Timeline
from epitide.parts.priors import Normal


@dataclass(frozen=True, eq=False)
class Weekday(Effect):
    """A factor for each weekday and region, whose log has this `sd`. The seven average 1.

    Args:
        periods: In each of which the pattern is estimated afresh, as for `Ascertainment`.
        geometric: Whether it is their logarithms that average 0.
    """

    sd: float = 0.4
    periods: Periods | None = None
    geometric: bool = False

    def build(self, frame: Frame) -> Tensor | Factor:
        period, count = self._period(frame)
        dims = (frame.dim("weekday", 7), *frame.by_region)
        shape = (7, frame.width)[: len(dims)]
        if self.periods is not None:
            dims, shape = (frame.dim(f"{frame.prefix}period", count), *dims), (count, *shape)
        log = frame.parameter("log_weekday", Normal(mean=0, sd=self.sd), dims)
        mean = sparse.kron(
            sparse.eye_array(count), np.kron(np.full((7, 7), 1 / 7), np.eye(frame.width))
        )
        cells = (7 * period + frame.weekday) * frame.width + frame.region
        if self.geometric:
            centred = frame.linear(sparse.eye_array(mean.shape[0]) - mean, log, shape)
            return frame.log_linear(frame.indicator(cells, mean.shape[0]), centred)
        effect = log.exp() / frame.linear(mean, log.exp(), shape)
        return frame.take(frame.record("weekday_effect", effect, dims), cells)

    def simulate(self, run: Run) -> Array:
        period, count = self._period(run)
        shape = count, 7, run.width

        def draw(size: tuple[int, ...]) -> Array:
            effect = run.rng.lognormal(0, self.sd, size)
            return effect / effect.mean(axis=1, keepdims=True)

        if self.geometric:
            log = run.variable("log_weekday", shape, lambda size: run.rng.normal(0, self.sd, size))
            effect = np.exp(log - log.mean(axis=1, keepdims=True))
        else:
            effect = run.variable("weekday_effect", shape, draw)
        return effect[period - count, run.weekday, run.region]

    def _period(self, timeline: Timeline) -> tuple[Array, int]:
        return (0 * timeline.day, 1) if self.periods is None else timeline.period(self.periods)
