"""What the hierarchical model's streams mean, for the model and its simulator alike."""

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.hierarchical.settings import Hierarchical

PER_PEOPLE = 100_000  # a concentration is proportional to onsets among this many
USUAL_SHARE = {"cases": 0.3, "hospital": 0.05, "icu": 0.02}  # of onsets, for first guesses


def stream_delay(data: xr.Dataset, spec: Hierarchical, name: str) -> Array:
    """From onsets to a stream: by lag, or by (lag, day of onset, region) if weekdays differ."""
    weights = data[f"{name}_delay"].to_numpy()
    if spec.streams.present()[name].counts == "sum_7d":
        weights = np.array([np.convolve(row, np.ones(7)) for row in weights])
    if len(weights) == 1:
        return weights[0]
    return np.repeat(weights[data.date.dt.weekday].T[:, :, None], data.sizes["region"], axis=2)
