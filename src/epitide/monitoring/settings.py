"""The settings of the monitoring model, which screening and pooling read too."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, TypeAdapter, model_validator

from epitide.parts.delays import mean_delay, weights_of
from epitide.parts.priors import Beta, HalfNormal, LogNormal
from epitide.parts.settings import GammaDelay, Weights
from epitide.parts.transmission.persistence import stretched
from epitide.settings import Count, Day, NotNegative, Positive, Strict, merged

type Errors = tuple[NotNegative, NotNegative]  # standard errors of a delay's mean and sd, in days

DELAYS = ("generation_time", "delay", "secondary_delay")

_DELAY: TypeAdapter[GammaDelay | Weights] = TypeAdapter(GammaDelay | Weights)


class Priors(Strict):
    first_sd: Positive = 0.5  # of log R at the start
    volatility: LogNormal = LogNormal(median=0.023, sd=0.7)  # sd of a week's innovation in log R
    momentum: Beta = Beta(a=1.5, b=1)  # the share of a week's change that is repeated
    reversion: Beta = Beta(a=1.2, b=7)  # the share of log R that is lost in a week
    superspreading: Beta = Beta(a=0.9, b=1.8)  # see `epitide.parts.KnotRenewal`
    seed_sd: Positive = 2  # of the log of the first infections
    introduction_sd: Positive = 0.7  # of the log of those that restart an epidemic
    step_sd: Positive = 0.5  # of each half of a step in log R, over the size that screening found
    shift_sd: Positive = 0.3  # of a shift's log factor, around what screening found
    weekday_sd: Positive = 0.4  # of the log weekday effects
    noise: HalfNormal = HalfNormal(sd=0.3)  # a count's extra coefficient of variation
    holiday: Beta = Beta(a=1.2, b=1.2)  # the share of a holiday's counts that is missed
    catch_up: Beta = Beta(a=1.2, b=4)  # the share of those that comes on the next working days
    ratio_sd: Positive = 1  # of the log of the second stream's first ratio to the first
    ratio_drift: LogNormal = LogNormal(median=0.05, sd=0.7)  # sd of its change in two weeks


class Dynamics(Strict):
    """What a user of `epitide rt` may change under `model`."""

    priors: Priors = Priors()
    spacing: Annotated[int, Field(ge=1, le=14)] | None = (
        None  # days between knots: 5, or 7 if weekly
    )
    tails: Annotated[float, Field(ge=0.01, le=2)] = 0.8  # of log R's steps; near 0 they are normal
    infection_noise: Positive = 0.01  # a knot's coefficient of variation, beyond Poisson's
    counted_share: Annotated[float, Field(gt=0, le=1)] = 1  # of infections; if pooled, learned
    imports: NotNegative = 0.02  # infectors a day from outside, whom nobody counts
    period: Annotated[Count, Field(ge=14)] = 84  # counts that share weekday effects and noise
    fade: Annotated[float, Field(ge=0, lt=1)] = 0.1  # the least reversion in a forecast
    restraint: NotNegative = 0.35  # how R falls as a forecast passes five times the past peak
    season: bool = True  # if the counts cover more than a year
    immunity: bool = True  # likewise, or if regions are pooled
    spillover: bool = True  # between pooled regions


class Monitoring(Dynamics):
    """With the delays, and what is known of the reporting."""

    generation_time: GammaDelay | Weights = GammaDelay(parts=((4.8, 2.3),), longest=12)
    delay: GammaDelay | Weights = (1.0,)
    secondary_delay: GammaDelay | Weights = (1.0,)  # after the first stream's delay
    generation_time_errors: Errors = (0, 0)
    delay_errors: Errors = (0, 0)
    secondary_delay_errors: Errors = (0, 0)
    population: Positive | None = None
    screen: bool = True  # whether reporting faults are treated, or only named
    reporting_changes: tuple[Day, ...] = ()  # from which a different share of cases is counted
    unreliable: tuple[tuple[Day, Day], ...] = ()  # the first and last days of counts not to fit

    @model_validator(mode="before")
    @classmethod
    def _priors_suit_the_generation_time(cls, values: Any) -> Any:
        """Those that are not stated are wider for a long one."""
        if isinstance(values, Mapping) and isinstance(stated := values.get("priors", {}), Mapping):
            with suppress(
                KeyError, ValueError, ZeroDivisionError
            ):  # the fields' own checks say why
                delay = _DELAY.validate_python(values["generation_time"])
                first_sd, volatility = stretched(mean_delay(weights_of(delay)))
                usual = {"first_sd": first_sd, "volatility": {"median": volatility}}
                return {**values, "priors": merged(usual, stated)}
        return values

    @model_validator(mode="after")
    def _delays_are_usable(self) -> Self:
        if isinstance(self.generation_time, tuple) and self.generation_time[:1] != (0,):
            raise ValueError("generation_time must start with a weight of 0 for day 0.")
        for name in DELAYS:
            weights = getattr(self, name)
            days = np.count_nonzero(weights) if isinstance(weights, tuple) else 2
            if days < 1 + any(getattr(self, f"{name}_errors")):
                raise ValueError(f"{name} needs a weight, and two if it is uncertain. Add one.")
        return self
