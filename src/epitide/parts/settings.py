"""Settings that several families share: count distributions, solvers and delays."""

from typing import Annotated, Any, Literal

from pydantic import Field

from epitide.settings import Count, Positive, Strict

type CountFamily = Literal["poisson", "quasi_poisson", "negative_binomial"]
type Method = Literal["trapezoidal", "rk45", "ckrk", "adams", "bdf"]
type Weights = tuple[Annotated[float, Field(ge=0)], ...]  # element k is the weight of k days


class GammaDelay(Strict):
    """The sum of independent gamma delays, each a mean and an sd, rounded to 1..`longest` days."""

    parts: Annotated[tuple[tuple[Positive, Positive], ...], Field(min_length=1, max_length=2)]
    longest: Count


class Solver(Strict):
    method: Method = "trapezoidal"
    steps: Count = 20  # a week, for the trapezoidal rule
    tolerance: Annotated[float, Field(ge=1e-13, lt=1)] = 1e-6  # for the other methods
    max_steps: Count = 200  # a week on average; a solve that needs more rejects its point

    def control(self) -> dict[str, Any]:
        """The keywords of `epitide.kernels.compartments.solve`."""
        steps = self.steps if self.method == "trapezoidal" else self.max_steps
        return {"method": self.method, "steps": steps, "tolerance": self.tolerance}
