"""Refusals of bad arguments that several estimators share."""

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError


def checked_counts(counts: Array, shortest: int, *, gaps: bool = False) -> Array:
    """A series of counts as floats. With `gaps`, NaN may mark a missing one."""
    counts = np.asarray(counts, dtype=float)
    if counts.ndim != 1 or len(counts) < shortest:
        raise InputError(
            f"This method needs one series of at least {shortest} counts, "
            f"and got {' by '.join(map(str, counts.shape)) or 1}; give it a longer one."
        )
    bad = (counts < 0) | np.isinf(counts) | (np.isnan(counts) & (not gaps))
    if bad.any():
        first = bad.argmax()
        raise InputError(
            f"Count {first + 1} of the series is {counts[first]:g}; "
            "replace it with a finite number that is not negative."
        )
    return counts


def checked_delay(weights: Array, what: str = "delay") -> Array:
    """Probabilities indexed by lag, rescaled so that rounding leaves their sum at 1."""
    weights = np.asarray(weights, dtype=float)
    if weights.ndim != 1 or not np.all(weights >= 0) or abs(weights.sum() - 1) > 0.01:
        raise InputError(
            f"The {what} is not a distribution; give probabilities from day 0 on that sum to 1."
        )
    return weights / weights.sum()


def checked_generation_time(weights: Array) -> Array:
    weights = checked_delay(weights, "generation time")
    if weights[0] > 0:
        raise InputError(
            "The generation time puts weight on day 0, where a case would infect itself; "
            "start the array with a 0."
        )
    return weights


def require_positive(value: float, what: str, *, or_zero: bool = False) -> None:
    if not (0 < value < np.inf or (or_zero and value == 0)):
        wanted = "of 0 or more" if or_zero else "above 0"
        raise InputError(f"The {what} is {value:g}; give a finite number {wanted}.")


def require_share(value: float, what: str) -> None:
    if not 0 <= value <= 1:
        raise InputError(f"The {what} is {value:g}; give a share from 0 to 1, such as 0.3 for 30%.")
