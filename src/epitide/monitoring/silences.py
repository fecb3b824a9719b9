"""Zeros that stand for a report that did not come."""

import numpy as np

from epitide.arrays import Array
from epitide.checks.runs import runs

_UNLIKELY = np.log(1e-3)
_SIZE = 4  # of the negative binomial that a zero is judged by, which is wide on purpose
_STEEPEST_FALL = 0.15  # a day, where no count soon after says how far an epidemic has fallen
_WEEK = 7


def silent(count: Array, last_day: Array, exposure: Array) -> Array:
    """Which counts are zeros that the counts around them rule out, or that repeat such a habit.

    The last zeros are judged as if there had been no fall, which `endings` then weighs.
    `exposure` is the number of days that each covers, less what is known to be unreported.
    """
    found, habit = np.zeros((2, len(count)), bool)
    for start, end in runs(count == 0):
        if start == 0:
            continue
        days = last_day[start:end]
        since = np.searchsorted(last_day, last_day[start - 1] - _WEEK, "right")
        while since and found[since - 1]:
            since -= 1
        rate = count[since:start].sum() / max(exposure[since:start].sum(), 1e-9)
        if end < len(count):
            until = np.searchsorted(last_day, last_day[end] + _WEEK)
            rate = min(rate, count[start:until].sum() / max(exposure[start:until].sum(), 1e-9))
        if end < len(count) and days[-1] - last_day[start - 1] > _WEEK:
            rate = rate * np.exp(-_STEEPEST_FALL * (days - last_day[start - 1]))
        chance = -_SIZE * np.log1p(rate * exposure[start:end] / _SIZE).sum()
        found[start:end] = chance < _UNLIKELY or np.isin(days - _WEEK, last_day[habit]).all()
        habit[start:end] = found[start] and len(days) < _WEEK and end < len(count)
    for start, end in runs(count == 0)[::-1]:  # a habit also explains the weeks before it showed
        days = last_day[start:end]
        habit[start:end] |= len(days) < _WEEK and np.isin(days + _WEEK, last_day[habit]).all()
    return found | habit
