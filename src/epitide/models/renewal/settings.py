"""The specification, whose defaults are the paper's."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epitide.models.families import Family
from epitide.parts.priors import HalfNormal
from epitide.parts.settings import GammaDelay, Weights
from epitide.settings import Natural, Positive, Share


class Renewal(Family):
    """Random infections, seen through a delay (Künsch and Sigrist), with the paper's defaults."""

    family: Literal["renewal"] = "renewal"
    counted = ("count",)
    view_keys = ("smoothing",)
    method: Literal["nuts", "exact"] = "exact"
    generation_time: GammaDelay | Weights = GammaDelay(parts=((4.8, 2.3),), longest=12)
    delay: GammaDelay | Weights = GammaDelay(parts=((5.3, 3.2), (5.5, 3.8)), longest=28)
    first_sd: Positive = 1.5  # of log R on the first day
    step_sd: Positive | HalfNormal = 0.025  # tau, or its prior
    infection_size: Positive | None = None  # negative binomial infections; None is Poisson
    imports: Annotated[float, Field(ge=0)] = 0  # infectors from outside, each day
    detected: Share = 1
    burn_in: Natural = 0  # days modelled before the first count, if more than the longest delay
    seed_mean: Positive | None = None  # daily infections at the very start; None asks the data

    # `nuts` only
    seed_sd: Annotated[float, Field(ge=0)] = 0  # of the logarithm of that mean
    weekday_sd: Annotated[float, Field(ge=0)] = 0  # of the log weekday effects
    noise: HalfNormal | None = None  # prior of the counts' extra coefficient of variation

    # `exact` only: delays that depend on the weekday, Monday first (appendix E)
    weekday_shares: Annotated[tuple[Positive, ...], Field(min_length=7, max_length=7)] | None = None
    weekday_shifts: Annotated[tuple[Weights, ...], Field(min_length=7, max_length=7)] | None = None

    @model_validator(mode="after")
    def _options_suit_the_method(self) -> Self:
        weekday_delays = self.weekday_shares or self.weekday_shifts
        if self.method == "exact" and (self.seed_sd or self.weekday_sd or self.noise):
            raise ValueError("seed_sd, weekday_sd and noise need method nuts. Remove them.")
        if self.method == "nuts" and weekday_delays:
            raise ValueError("weekday_shares and weekday_shifts need method exact. Use weekday_sd.")
        if self.weekday_shares and self.weekday_shifts:
            raise ValueError("weekday_shares and weekday_shifts are alternatives. Keep one.")
        if any(abs(sum(row) - 1) > 1e-6 for row in self.weekday_shifts or ()):
            raise ValueError("each row of weekday_shifts must sum to 1. Rescale it.")
        if isinstance(self.generation_time, tuple) and self.generation_time[:1] != (0,):
            raise ValueError("generation_time must start with a weight of 0 for day 0.")
        return self

    @property
    def usual_step_sd(self) -> float:
        return min(0.03, self.step_sd.sd) if isinstance(self.step_sd, HalfNormal) else self.step_sd
