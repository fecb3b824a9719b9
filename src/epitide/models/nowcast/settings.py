"""The specifications of both nowcasts."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epitide.models.families import Family
from epitide.parts.priors import HalfNormal, LogNormal, Normal
from epitide.settings import NotNegative, Strict


class NowcastPriors(Strict):
    level: Normal = Normal(mean=0, sd=5)  # of the first day's log count with no delay
    volatility: HalfNormal = HalfNormal(sd=0.2)  # of the log count from day to day
    delay_step: Normal = Normal(mean=0, sd=0.7)  # of the log share from one delay to the next
    drift: Normal = Normal(mean=0, sd=0.1)  # of that share's tilt from week to week
    weekday: Normal = Normal(mean=0, sd=0.5)
    noise: HalfNormal = HalfNormal(sd=0.5)  # the cells' extra coefficient of variation


class OfTriangle(Family):
    """What the nowcasts have in common."""

    counted = ("reports",)
    longest_delay: Annotated[int, Field(ge=1, le=120)] = 21
    days: Annotated[int, Field(ge=8)] = 56  # of events, counted back from the cut-off

    @model_validator(mode="after")
    def _longest_delay_is_seen(self) -> Self:
        if self.days <= self.longest_delay:
            raise ValueError(
                "days must exceed longest_delay, or that delay is never seen. Raise it."
            )
        return self


class Nowcast(OfTriangle):
    """Eventual counts by the day of the event, from a reporting triangle."""

    family: Literal["nowcast"] = "nowcast"
    priors: NowcastPriors = NowcastPriors()


class AdaptivePriors(Strict):
    level: Normal = Normal(mean=3, sd=3)  # of the first day's log count
    volatility: LogNormal = LogNormal(median=0.12, sd=0.7)  # of the log count from day to day
    delay_step: Normal = Normal(mean=-0.1, sd=0.4)  # of the log share from one delay to the next
    drift: LogNormal = LogNormal(median=0.15, sd=0.9)  # sd of a week's change in a band's slope
    batches: LogNormal = LogNormal(median=0.15, sd=0.7)  # sd of a report day's own log factor
    pace: LogNormal = LogNormal(median=0.1, sd=1)  # sd of the log effort's change in three days
    weekday: Normal = Normal(mean=0, sd=0.5)
    noise: HalfNormal = HalfNormal(sd=0.5)  # the cells' extra coefficient of variation


class NowcastAdaptive(OfTriangle):
    """The delay's shape, and the effort of reporting, move at learned speeds."""

    family: Literal["nowcast_adaptive"] = "nowcast_adaptive"
    momentum: Annotated[float, Field(ge=0, le=1)] = 0.6  # the share of a change that is repeated
    doubt: NotNegative = 1.5  # sd of the log of all that is still to come, over `drift`
    priors: AdaptivePriors = AdaptivePriors()
