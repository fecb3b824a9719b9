"""The specification."""

from typing import Annotated, Literal

from pydantic import Field

from epitide.models.nowcast.settings import OfTriangle
from epitide.parts.priors import HalfNormal, LogNormal, Normal
from epitide.settings import NotNegative, Strict

FIRST_EFFORT = Normal(mean=0, sd=1)  # only its changes matter
FIRST_SLOPE = Normal(mean=0, sd=0.2)  # `delay_step` has the rest of the first week's shape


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
