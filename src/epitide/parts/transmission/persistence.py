"""How the weekly dynamics of log R carry over to other knots and generation times."""

from typing import Any

import numpy as np

WEEKLY = ("volatility", "momentum", "reversion")

_LEAST_VOLATILITY = 0.007  # or years of smooth counts would leave log R no freedom at all


def by_knot(weekly: list[Any], weeks: Any) -> tuple[Any, Any, Any]:
    """The `WEEKLY` dynamics, for knots that are `weeks` apart. The long run stays the same."""
    volatility, momentum, reversion = weekly
    volatility, kept = (volatility**2 + _LEAST_VOLATILITY**2) ** 0.5, momentum**weeks
    share = (1 - kept) / (1 - momentum)
    return volatility * share * weeks**0.5, kept, reversion * share * weeks


def unit_scale(tails: float) -> float:
    """The scale at which `sinh(tails z) / tails` has an sd of 1."""
    return float(np.sqrt(2 * tails**2 / np.expm1(2 * tails**2)))


def stretch_of_log_r(generation_time: float) -> float:
    """A change in growth is a larger one in log R, the longer this mean is beyond five days."""
    return max(round(generation_time / 5, 1), 1)


def stretched(generation_time: float) -> tuple[float, float]:
    """The usual sd of the first log R, and the usual volatility, for this mean."""
    stretch = stretch_of_log_r(generation_time)
    return round(0.5 * stretch**0.5, 2), round(0.023 * stretch**1.5, 4)
