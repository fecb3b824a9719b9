"""The specification."""

from typing import Annotated, Literal

from pydantic import Field

from epitide.models.nowcast.settings import OfTriangle
from epitide.parts.priors import HalfNormal, LogNormal, Normal
from epitide.settings import NotNegative, Positive, Strict

FIRST_SLOPE = Normal(mean=0, sd=0.2)  # `delay_step` has the rest of the first week's shape


class AdaptivePriors(Strict):
    level: Normal = Normal(mean=3, sd=3)  # of the first day's log count
    volatility: LogNormal = LogNormal(median=0.07, sd=0.5)  # of the log count from day to day
    growth_sd: Positive = 0.15  # of the first week's daily growth rate
    turning: LogNormal = LogNormal(median=0.05, sd=0.5)  # sd of that rate's change in a week
    delay_step: Normal = Normal(mean=0, sd=0.7)  # of the log share from one delay to the next
    drift: LogNormal = LogNormal(median=0.15, sd=0.9)  # sd of a week's change in a band's slope
    batches: LogNormal = LogNormal(median=0.15, sd=0.7)  # sd of a report day's own log factor
    weekday: Normal = Normal(mean=0, sd=0.5)
    noise: HalfNormal = HalfNormal(sd=0.5)  # the cells' extra coefficient of variation


class NowcastAdaptive(OfTriangle):
    """The delay's shape, the trend and each report day's workload all move at learned speeds."""

    family: Literal["nowcast_adaptive"] = "nowcast_adaptive"
    momentum: Annotated[float, Field(ge=0, le=1)] = 0.6  # the share of a change that is repeated
    doubt: NotNegative = 1.5  # sd of the log of all that is still to come, over `drift`
    priors: AdaptivePriors = AdaptivePriors()
