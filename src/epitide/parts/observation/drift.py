"""A signal's ratio to infections, where it changes slowly."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from epitide.arrays import Array
from epitide.parts.composition.component import Effect, require_days
from epitide.parts.composition.forms import Factor, Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline
from epitide.parts.knots import between
from epitide.parts.priors import LogNormal, Normal, Uncertain
from epitide.parts.simulation import interpolated


@dataclass(frozen=True, eq=False)
class Drift(Effect):
    """Each region's log ratio is a random walk, with knots `spacing` days apart.

    It acts on the day of counting, so it also takes up errors in the delay.

    Args:
        first: The prior of the first ratio.
        speed: The sd of a week's change in its log.
        centred: Whether the log averages 0 over the fitted days, so that the ratio sets no level.
    """

    first: LogNormal = LogNormal(median=0.2, sd=2)
    speed: Uncertain = LogNormal(median=0.08, sd=0.6)
    spacing: int = 14
    centred: bool = False
    by_count = True

    def __post_init__(self) -> None:
        require_days(self, spacing=self.spacing)

    @property
    def knot_days(self) -> int:
        return self.spacing

    @property
    def _log_first(self) -> Normal:
        return Normal(mean=np.log(self.first.median), sd=self.first.sd)

    def usual(self, timeline: Timeline) -> float:
        return 1.0 if self.centred else self.first.median

    def declare(self, frame: Frame) -> None:
        from epitide.parts.coordinates import LogScale

        frame.made[self, frame.prefix, "speed"] = frame.positive(
            "drift", self.speed, coordinates=LogScale()
        )

    def build(self, frame: Frame) -> Factor:
        knots, start = frame.knots(self.spacing, 0), np.log(self.first.median * frame.ratio)
        dims = frame.dim("knot", frame.dates_of(knots)), frame.region_dim
        step_sd = frame.made[self, frame.prefix, "speed"] * frame.data((self.spacing / 7) ** 0.5)
        path = frame.walk("path", dims, self._log_first, step_sd, start)
        path = path - path.mean(axis=0) if self.centred else path
        frame.record("ratio", path.exp(), dims)
        return frame.log_linear(_to_cells(frame, knots), path)

    def advance(self, run: Run) -> None:
        step_sd = run.positive("drift", self.speed) * np.sqrt(self.spacing / 7)

        def draw(size: tuple[int, ...]) -> Array:
            path = run.new_walk(size, self._log_first, step_sd)
            return np.exp(path - self.centred * path.mean(axis=0))

        path = np.log(run.variable("ratio", (len(run.knots(self.spacing, 0)), run.width), draw))
        run.made[self, run.prefix] = run.onwards(path, step_sd, self.spacing)

    def simulate(self, run: Run) -> Array:
        first = run.knots(self.spacing, 0)[0]
        return np.exp(interpolated(run.made[self, run.prefix], first, self.spacing, run.day))


@dataclass(frozen=True, eq=False)
class LinearDrift(Effect):
    """A ratio that is linear between knots from the day `since`, and acts on each day.

    At the knots it is `usual_ratio` times the exponential of a random walk, whose steps have the sd
    `speed`. A forecast takes a step every day.
    """

    usual_ratio: float
    first_sd: float = 1.0
    speed: Uncertain = LogNormal(median=0.05, sd=0.7)
    spacing: int = 14
    since: int = 0
    name: str = "ratio"  # with which its variables' names begin, whatever the signal's

    def usual(self, timeline: Timeline) -> float:
        return self.usual_ratio

    def build(self, frame: Frame) -> Tensor:
        frame, knots = frame.named(""), frame.knots(self.spacing, self.since)
        dims = frame.dim(f"{self.name}_knot", frame.dates_of(knots)), *frame.by_region
        speed = frame.positive(f"{self.name}_drift", self.speed)
        path = frame.walk(f"{self.name}_path", dims, Normal(mean=0, sd=self.first_sd), speed)
        ratio = frame.record(self.name, frame.data(self.usual_ratio) * path.exp(), dims)
        return frame.linear(_to_cells(frame, knots), ratio)

    def simulate(self, run: Run) -> Array:
        run, knots = run.named(""), run.knots(self.spacing, self.since)
        speed = run.positive(f"{self.name}_drift", self.speed)

        def draw(size: tuple[int, ...]) -> Array:
            return self.usual_ratio * np.exp(
                run.new_walk(size, Normal(mean=0, sd=self.first_sd), speed)
            )

        ratio = run.variable(self.name, (len(knots), run.width), draw)
        ratio, later = (
            interpolated(ratio, knots[0], self.spacing, run.day),
            run.day[:, 0] >= run.days,
        )
        steps = run.rng.normal(0, speed / np.sqrt(self.spacing), ratio[later].shape)
        ratio[later] *= np.exp(steps.cumsum(axis=0))
        return ratio


def _to_cells(frame: Frame, knots: Array) -> sparse.csr_array:
    by_day = sparse.kron(
        between(knots, np.arange(frame.days)), sparse.eye_array(frame.width), "csr"
    )
    return by_day[(frame.day * frame.width + frame.region).ravel()]
