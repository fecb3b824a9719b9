"""An outbreak's end: whether zeros are real, and when transmission stopped if they are.

Infections grow steadily until R falls, if it does. The counts then fall as the delay allows, so
real zeros follow a decline, and the longer they last the less they look like a silence.
"""

from itertools import product

import numpy as np
import pandas as pd
from scipy import signal, special, stats

from epitide.arrays import Array
from epitide.monitoring.explanations import REAL, Explanation
from epitide.parts.delays import mean_delay

_RATES, _RATE_SD = np.linspace(-0.3, 0.3, 25), 0.12  # of growth a day, before any fall
_FALLS, _FALL_ODDS = (0.002, 0.1, 0.3), 1e-3  # factors on R, and the odds of each on any one day
_STOPPABLE = 100  # cases a day; an epidemic far larger does not stop dead
_SILENCE_ODDS = 0.05  # that the last report is lacking; for the last n, that over n^1.5
_SIZE = 8  # of the counts' negative binomial, which has to allow for weekdays
_STRAYS = 0.02  # cases in a count that the outbreak does not explain
_BEFORE, _MOST_ZEROS = 10, 28  # days before a fall, and counts after it, that are looked at
_SURE, _DEEPEST = 0.7, -3.5  # the chance from which a fall is a step in log R, and its limit


def days_of_fall(generation_time: Array, delay: Array) -> float:
    """From the end of transmission until the counts are about zero."""
    return np.searchsorted(np.cumsum(delay), 0.99) + mean_delay(generation_time)


def ending(
    reports: pd.DataFrame, start: int, end: int, generation_time: Array, delay: Array
) -> Explanation:
    """That the zeros in these rows are real, with its chance beside that of a silence."""
    first, last = reports.first_day.to_numpy(), reports.last_day.to_numpy()
    reach = days_of_fall(generation_time, delay) + _BEFORE
    since = max(min(int(np.searchsorted(first, first[start] - reach)), start - 3), 0)
    rows, known = slice(since, min(end, start + _MOST_ZEROS)), start - since
    days = np.arange(first[since] - len(delay), last[rows][-1] + 1)
    covering = (first[rows] <= days[:, None]) & (days[:, None] <= last[rows])
    count, stops = (
        reports["count"].to_numpy()[rows],
        days[(days >= first[since] - mean_delay(delay)) & (days <= first[start])],
    )

    steady = np.exp(_RATES[:, None] * (days - first[start]))
    left = np.array([_left(*each, generation_time, len(days)) for each in product(_FALLS, _RATES)])
    lags = days - stops[:, None]
    falling = np.where(lags < 0, 1, left[:, lags.clip(0)]).reshape(
        len(_FALLS), len(_RATES), *lags.shape
    )
    paths = np.concatenate([steady, (falling * steady[:, None]).reshape(-1, len(days))])
    means = signal.lfilter(delay, 1, paths) @ covering * reports.share.to_numpy()[rows]
    means *= count.sum() / means[:, :known].sum(axis=1, keepdims=True).clip(1e-300)
    fits = stats.nbinom.logpmf(count.round(), _SIZE, 1 / (1 + (means + _STRAYS) / _SIZE))

    by_rate, by_fall = -((_RATES / _RATE_SD) ** 2) / 2, np.full(len(_FALLS), np.log(_FALL_ODDS))
    by_fall[0] -= np.log1p(count.sum() / (first[start] - first[since]) / _STOPPABLE)
    priors = np.append(by_rate, np.add.outer(by_fall, by_rate).repeat(len(stops)))
    real, silence = fits.sum(axis=1) + priors, fits[:, :known].sum(axis=1) + priors
    odds = special.logsumexp(real) - special.logsumexp(silence)
    odds -= np.log(_SILENCE_ODDS / (end - start) ** 1.5)

    fell = special.softmax(real)[len(_RATES) :].sum()
    weights = special.softmax(real[len(_RATES) :]).reshape(len(_FALLS), -1, len(stops))
    size = weights.sum(axis=(1, 2)) @ np.log(_FALLS).clip(_DEEPEST)
    early, late = stops[np.searchsorted(np.cumsum(weights.sum(axis=(0, 1))), [0.07, 0.93])]
    chance = float(special.expit(max(odds, -30)))  # never nothing, as a user may insist on it
    return Explanation(REAL, int(early) - 1, int(late) + 1, float(size) * (fell > _SURE), chance)


def _left(fall: float, rate: float, generation_time: Array, days: int) -> Array:
    """Infections on each day since R fell by this factor, over what they would have been."""
    weights = generation_time * np.exp(-rate * np.arange(len(generation_time)))
    feedback = np.append(1, -fall * weights[1:] / weights.sum())
    return (1 + signal.lfilter([1], feedback, np.full(days, fall - 1))).clip(0)
