"""Forecasts of the monitoring model, whose counts stay within the population."""

import numpy as np
import xarray as xr

from epitide.models.monitor.preset import Preset
from epitide.models.monitor.settings import Monitor
from epitide.parts.infections.limits import EVERYONE

_PATHS = 4000  # at least, so that the outer quantiles are steady


def predict(
    posterior: xr.Dataset,
    data: xr.Dataset,
    spec: Monitor,
    days: int,
    rng: np.random.Generator,
    share: float = 1.0,
) -> xr.Dataset:
    """R, infections and each stream's daily counts on the next `days` days, as if reported daily.

    Each draw of the posterior has several paths, and these draws are a `share` of all.
    """
    paths = int(np.ceil(_PATHS * share - 1e-6))
    ahead = Preset(spec).compose(data).continued(posterior, days, rng, paths=paths)
    people = spec.population or EVERYONE
    for name, most in {"count": people - float(data.counted), "secondary_count": people}.items():
        if name in ahead:
            so_far = np.minimum(ahead[name].to_numpy().cumsum(axis=-1), int(most))
            ahead[name] = ahead[name].copy(data=np.diff(so_far, prepend=0))
    return ahead
