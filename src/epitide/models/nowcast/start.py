"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models import guesses
from epitide.parts.coordinates import (
    LogScale,
)
from epitide.parts.parameters import (
    Start,
    Starts,
)


def guess(data: xr.Dataset) -> tuple[Array, Array]:
    """Each day's log count with no delay, and each delay's log count over that."""
    counts = data.reports.to_numpy()
    by_delay = np.log(np.nanmean(counts, axis=0) + 0.3)
    by_delay -= by_delay[0]
    scaled = np.nansum(counts, axis=1) / (np.isfinite(counts) @ np.exp(by_delay))
    return np.log(guesses.smooth_counts(scaled[:, None], 2))[:, 0], by_delay


def starts(data: xr.Dataset) -> Starts:
    level, by_delay = guess(data)
    return {
        "level": Start(level),
        "volatility": Start(0.1, LogScale()),
        "delay_step": Start(np.diff(by_delay)),
        "drift": Start(0.0),
        "weekday_effect": Start(0.0),
        "noise": Start(0.3),
    }
