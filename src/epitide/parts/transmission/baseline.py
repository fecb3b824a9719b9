"""What other regions and earlier years say of log R, as a Gaussian path."""

from dataclasses import dataclass

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.priors import Normal
from epitide.parts.transmission.feedback import Feedback

_STANDARD = Normal(mean=0, sd=1)


@dataclass(frozen=True, eq=False)
class Baseline:
    """The path that an `Autoregression` reverts to, at its fitted knots and at later ones.

    Args:
        mean: By knot.
        factors: The leading factors of its uncertainty, as (knot, factor), which are fitted.
        remainder: A triangular root of the covariance that they leave at the later knots.
        feedback: How a forecast's own infections act back on it.
    """

    mean: Array
    factors: Array
    remainder: Array
    feedback: Feedback | None = None

    def build(self, frame: Frame, knots: int) -> Tensor:
        self._require(knots)
        dim = frame.dim("factor", self.factors.shape[1])
        noise = frame.parameter("baseline_noise", _STANDARD, dim)
        return frame.data(self.mean[:knots]) + frame.linear(self.factors[:knots], noise, (knots,))

    def simulate(self, run: Run, fitted: int, knots: int) -> Array:
        self._require(knots)
        noise = run.parameter("baseline_noise", _STANDARD, self.factors.shape[1])
        path = self.mean[:knots, None] + self.factors[:knots] @ noise
        root = self.remainder[: knots - fitted, : knots - fitted]
        path[fitted:] += root @ run.rng.standard_normal((root.shape[1], run.draws))
        return path[:, None]

    def _require(self, knots: int) -> None:
        if min(len(self.mean), len(self.factors)) < knots:
            raise InputError(
                f"The baseline has {len(self.mean)} knots, but {knots} are needed. Forecast fewer "
                "days, or give a longer baseline."
            )
