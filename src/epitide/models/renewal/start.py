"""Starting guesses and changes of coordinates, for NUTS."""

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.renewal.data import reporting
from epitide.models.renewal.guesses import guess_infections, guess_log_r
from epitide.models.renewal.settings import Renewal
from epitide.parts.coordinates import (
    GuidedSteps,
    Softplus,
)
from epitide.parts.delays import delayed, mean_delay
from epitide.parts.parameters import (
    Start,
    Starts,
)


def starts(data: xr.Dataset, spec: Renewal) -> Starts:
    guess = guess_infections(data)
    pull = _pull(data, spec, guess)
    return {
        "step_sd": Start(spec.usual_step_sd, Softplus(0.01)),
        "log_path": _log_r(data, spec, guess, pull),
        "seed": Start(0.0),
        "infection_noise": Start(0.0, guide=[np.log(guess)[:, None], pull[:, None]]),
        "log_weekday": Start(0.0),
        "noise": Start(0.1, Softplus(0.03)),
    }


def _pull(data: xr.Dataset, spec: Renewal, guess: Array) -> Array:
    """The square root of what the counts know of each day's log infections."""
    delay = data.delay[0].to_numpy()
    seen = delayed(reporting(data).sum(axis=0)[::-1], delay)[::-1]
    return np.sqrt(seen / (1 / guess + (0.02 if spec.noise else 0)))


def _log_r(data: xr.Dataset, spec: Renewal, guess: Array, pull: Array) -> Start:
    """R is known on time scales longer than infections' noise, the counts' and the delay allow."""
    usual, initial = spec.usual_step_sd, data.sizes["generation_lag"] - 1
    frequency = np.minimum(
        usual * np.sqrt(guess), np.sqrt(usual * pull / mean_delay(data.generation_time.to_numpy()))
    ).clip(max=2 / (1 + mean_delay(data.delay[0].to_numpy()) / 2))
    guide = guess_log_r(data, guess), frequency[initial:] / usual
    return Start(GuidedSteps.origin(spec.first_sd, usual, *guide), GuidedSteps(), guide)
