"""How much the counts, rather than the prior, say about R on each day."""

import numpy as np
import xarray as xr
from scipy.ndimage import uniform_filter1d

from epitide.arrays import Array
from epitide.models.reports import reporting
from epitide.parts.delays import delayed

_WEEK = 7
_ENOUGH_CASES, _SOME_CASES = 12, 4  # a week; 12 give R to about 30% (Cori et al. 2013)
_MOSTLY_SEEN, _HARDLY_SEEN = 0.8, 0.05


def support(data: xr.Dataset, infections: Array) -> Array:
    """`data`, `partial` or `prior` for each day, from the median infections.

    Two things limit a day: the share of its infections that can have been counted, which delays
    and gaps lower, and the cases that its week's infectors would give at an R of 1.
    """
    whole = np.ones(data.sizes["report_date"])
    shares = np.minimum(np.asarray(data.get("used", whole) * data.get("share", 1)), 1)
    observed, delay = shares @ reporting(data), data.delay[0].to_numpy()
    # A gap is bridged by the counts after it, but nothing makes up for the last ones.
    within = np.maximum.accumulate(observed[::-1])[::-1] * (np.cumsum(observed) > 0)
    infections = infections + np.asarray(data.get("outside", 0))
    reached, counted = (delayed(each[::-1], delay)[::-1] for each in (within, observed))
    exposure = delayed(infections, data.generation_time.to_numpy()) * counted
    cases = _WEEK * uniform_filter1d(exposure, _WEEK, mode="constant")
    near_counts = uniform_filter1d(counted, _WEEK, mode="nearest") >= 0.5
    solid = (reached >= _MOSTLY_SEEN) & near_counts & (cases >= _ENOUGH_CASES)
    some = (reached >= _HARDLY_SEEN) & (cases >= _SOME_CASES)
    return np.select([solid, some], ["data", "partial"], "prior")
