"""A Gaussian random walk in log R."""

from dataclasses import dataclass

import numpy as np
from scipy import signal, sparse

from epitide.arrays import Array
from epitide.parts.composition.component import Term, require_days
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.delays import mean_delay
from epitide.parts.knots import between
from epitide.parts.priors import HalfNormal, Normal, Uncertain, centre
from epitide.parts.simulation import interpolated

_USUAL_STEP = 0.03  # of a day, at most


@dataclass(frozen=True, eq=False)
class RandomWalk(Term):
    """Each region's log R takes a normal step every `spacing` days, and is linear in between.

    Its first value is normal around 0, so the model needs no `R0`. A forecast keeps walking.
    """

    step_sd: Uncertain = HalfNormal(sd=0.15)
    spacing: int = 7
    first_sd: float = 0.5
    prefix: str = "walk_"

    def __post_init__(self) -> None:
        require_days(self, spacing=self.spacing)

    @property
    def knot_days(self) -> int:
        return self.spacing

    def build(self, frame: Frame) -> Factor:
        from epitide.parts.coordinates import GuidedSteps, LogScale, Softplus
        from epitide.parts.distributions import GaussianWalk
        from epitide.parts.parameters import Start

        knots, usual = frame.knots(self.spacing), centre(self.step_sd, positive=True)
        if isinstance(self.step_sd, HalfNormal):
            usual = min(_USUAL_STEP * self.spacing**0.5, self.step_sd.sd)
        scale = LogScale() if frame.regions else Softplus(0.01)
        prior = {
            "step_sd": frame.positive("step_sd", self.step_sd, start=usual, coordinates=scale),
            "first_mean": frame.data([0]),
            "first_sd": frame.data([self.first_sd]),
        }
        if frame.regions:
            start = Start(frame.guess.log_r[knots.clip(0)])
        else:
            prior["guide"] = guide = self._guide(frame, knots.clip(0), usual)
            start = Start(GuidedSteps.origin(self.first_sd, usual, *guide), GuidedSteps())
        dim = frame.dim("r_date" if self.spacing == 1 else "knot", frame.dates_of(knots))
        path = frame.variable(GaussianWalk, "log_path", (dim, *frame.by_region), start, **prior)
        to_days = between(knots, frame.day[:, 0])
        return frame.log_linear(sparse.kron(to_days, sparse.eye_array(frame.width)), path)

    def simulate(self, run: Run) -> Array:
        knots, step_sd = run.knots(self.spacing), run.positive("step_sd", self.step_sd)
        path = run.walk(
            "log_path", (len(knots), run.width), Normal(mean=0, sd=self.first_sd), step_sd
        )
        path = run.onwards(path, step_sd, self.spacing)
        return np.exp(interpolated(path, knots[0], self.spacing, run.day))

    def _guide(self, frame: Frame, knots: Array, usual: float) -> tuple[Array, Array]:
        """R is known on time scales longer than the noise and the delay allow."""
        guess, daily = frame.guess, usual / self.spacing**0.5
        infections, pull = guess.infections[:, 0], guess.pull[:, 0]
        frequency = np.minimum(
            daily * np.sqrt(infections), np.sqrt(daily * pull / mean_delay(guess.generation_time))
        ).clip(max=2 / (1 + guess.delay / 2))
        log_r = guess.log_r[:, 0]
        if self.spacing == 1 and knots[0] >= len(guess.generation_time) - 1:
            past = signal.lfilter(guess.generation_time, 1, infections)
            log_r = np.log(infections / past.clip(1e-300))
        return log_r[knots], frequency[knots] * self.spacing / usual
