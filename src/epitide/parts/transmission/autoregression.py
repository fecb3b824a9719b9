"""A log-R path with momentum, heavy tails and a pull towards its baseline."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.ndimage import gaussian_filter1d

from epitide.arrays import Array
from epitide.parts.composition.component import Prefixed, Term, require_days
from epitide.parts.composition.forms import Factor, Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import mean_delay
from epitide.parts.knots import between
from epitide.parts.priors import Beta, LogNormal, Uncertain, centre
from epitide.parts.simulation import interpolated
from epitide.parts.transmission.baseline import Baseline
from epitide.parts.transmission.persistence import by_knot, stretched, unit_scale
from epitide.parts.transmission.steps import SuddenSteps

_PULL = 2.5  # on log R, over what a knot's counts know of it; chains mix best from 2 to 3
_HIGHEST_LOG_R = 4.0  # in a forecast


@dataclass(frozen=True, eq=False)
class Autoregression(Prefixed, Term):
    """The monitoring model's log R, at knots `spacing` days apart. R is linear between them.

    Args:
        volatility: The sd of a week's innovation. By default it suits the generation time, as
            does `first_sd`, the sd of the first value.
        momentum: The share of a week's change that is repeated.
        reversion: The share of log R that is lost in a week. In a forecast it is at least `fade`.
        tails: Of the innovations, which are normal near 0.
        baseline: What log R reverts to, in place of 0.
        steps: Sudden changes, which revert too but give no momentum.
    """

    spacing: int = 5
    volatility: Uncertain | None = None
    momentum: Uncertain = Beta(a=1.5, b=1)
    reversion: Uncertain = Beta(a=1.2, b=7)
    first_sd: float | None = None
    tails: float = 0.8
    fade: float = 0.1
    baseline: Baseline | None = None
    steps: SuddenSteps | None = None

    def __post_init__(self) -> None:
        require_days(self, spacing=self.spacing)

    @property
    def knot_days(self) -> int:
        return self.spacing

    def build(self, frame: Frame) -> Tensor | Factor:
        import pytensor.tensor as pt

        from epitide.parts.latent import AutoregressivePath, GuidedPath
        from epitide.parts.parameters import Start

        first_sd, priors = self._priors(frame)
        weekly, knots = (
            [frame.positive(*each) for each in priors.items()],
            frame.knots(self.spacing),
        )
        scale, momentum, reversion = by_knot(weekly, frame.data(self.spacing / 7))
        shared = {
            "dynamics": pt.stack([scale * frame.data(unit_scale(self.tails)), momentum, reversion]),
            "form": frame.data([first_sd, self.tails]),
        }
        dim, paths = frame.dim("knot", frame.dates_of(knots)), []
        for name, guess, pull in zip(
            frame.each_region("log_path"), *self._guess(frame, knots), strict=True
        ):
            start = Start(guess, GuidedPath())
            paths.append(
                frame.variable(
                    AutoregressivePath, name, dim, start, **shared, pull=frame.data(pull)
                )
            )
        baseline = self.baseline.build(frame, len(knots)) if self.baseline else 0
        at_knots = pt.exp((pt.stack(paths) if frame.width > 1 else paths[0]) + baseline)
        by_region = sparse.block_diag([between(knots, frame.day[:, 0])] * frame.width, "csr")
        r = frame.linear(by_region[(frame.region * frame.days + frame.day).ravel()], at_knots)
        return frame.times(r) * self.steps.build(frame, weekly[2]) if self.steps else r

    def simulate(self, run: Run) -> Array:
        (first_sd, priors), knots = self._priors(run), run.knots(self.spacing)
        weekly = [run.positive(*each) for each in priors.items()]

        def draw(size: tuple[int, ...]) -> Array:
            first = run.rng.normal(0, first_sd, size[1:])
            return self._continued(np.array([first, first]), weekly, size[0] - 1, run.rng)[1:]

        names = run.each_region("log_path")
        own = np.stack([run.variable(name, knots.shape, draw) for name in names], axis=1)
        sudden = (
            self.steps.simulate(run, weekly[2]) if self.steps else np.zeros((len(run.day), 1, 1))
        )
        if run.ahead:  # what is left of the steps goes on as part of the path
            own, sudden = own + sudden[run.new.start - 1], 0 * sudden
            weekly[2] = np.maximum(weekly[2], self.fade)
            own = self._continued(own, weekly, run.ahead // self.spacing, run.rng)
        log_r = own + (self.baseline.simulate(run, len(knots), len(own)) if self.baseline else 0)
        r = np.exp(log_r.clip(max=_HIGHEST_LOG_R if run.ahead else None))
        r = interpolated(r, knots[0], self.spacing, run.day) * np.exp(sudden)
        if run.ahead and self.baseline and self.baseline.feedback:
            r *= self.baseline.feedback.simulate(
                run, interpolated(own, knots[0], self.spacing, run.day)
            )
        return r

    def _continued(
        self, path: Array, weekly: list[Any], knots: int, rng: np.random.Generator
    ) -> Array:
        sd, momentum, reversion = by_knot(weekly, self.spacing / 7)
        values, scale = list(path), sd * unit_scale(self.tails) / self.tails
        for noise in rng.standard_normal((knots, *path.shape[1:])):
            expected = (1 - reversion) * values[-1] + momentum * (values[-1] - values[-2])
            values.append(expected + scale * np.sinh(self.tails * noise))
        return np.array(values)

    def _priors(self, timeline: Timeline) -> tuple[float, dict[str, Uncertain]]:
        first_sd, median = stretched(mean_delay(timeline.generation_time))
        volatility = (
            LogNormal(median=median, sd=0.7) if self.volatility is None else self.volatility
        )
        weekly = {"volatility": volatility, "momentum": self.momentum, "reversion": self.reversion}
        return self.first_sd or first_sd, weekly

    def _guess(self, frame: Frame, knots: Array) -> tuple[Array, Array]:
        """Of each region's own path, and how firmly the counts hold it."""
        guess, inside = frame.guess, knots.clip(0)
        own = guess.log_r[inside] - (self.baseline.mean[: len(knots), None] if self.baseline else 0)
        if self.steps:
            usual = self.steps.usual(centre(self.reversion))
            own -= gaussian_filter1d(usual, 3, mode="nearest")[inside, None]
        level, pull, _ = guess.at_knots(knots, self.spacing)
        return own.T, _PULL / np.sqrt(1 / pull**2 + guess.offspring_variance * np.exp(-level)).T
