"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models import guesses
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.hierarchical.streams import PER_PEOPLE
from epitide.parts.coordinates import KinkedSoftplus, Softplus
from epitide.parts.delays import mean_delay
from epitide.parts.parameters import (
    Start,
    Starts,
)

_USUAL_SHARE = {"cases": 0.3, "hospital": 0.05, "icu": 0.02}  # of onsets, for the first guess
_USUAL_VARIANCE = 0.1  # of a log count, beyond Poisson
# Over all regions. With more days the joint mode of the infections' noise and its scale is a trap
# that chains do not leave, so the scale is held. With fewer, they mix better if it is not.
_FEW_DAYS = 400


def starts(data: xr.Dataset, spec: Hierarchical) -> Starts:
    guess, noise = _guess_infections(data, spec), Start(1.5 * spec.priors.noise.sd, Softplus(0.03))
    held = Start(noise.value, KinkedSoftplus(0.03))  # which the search for the mode leaves alone
    found = {
        "effect": Start(0.1),
        "r0": Start(2),
        "r0_mean": Start(2),
        "r0_sd": Start(0.3),
        "seed": Start(20),
        "infections_xi": noise if guess.size <= _FEW_DAYS else held,
        "infection_noise": Start(0.0, guide=[np.log(guess), _pull(data, spec, guess)]),
        "reporting_effect": Start(0.0),
        "wastewater_sd": Start(0.5),
    }
    for name, stream in spec.streams.present().items():
        seen = data[name].to_numpy()
        ratio = (np.nansum(seen, axis=0) + 1) / (np.isfinite(seen) * guess + 1e-3).sum(axis=0)
        ratio /= 7 if stream.counts == "sum_7d" else 1
        found |= {f"{name}_xi": noise, f"{name}_share": Start(ratio.clip(1e-3, 0.9))}
        if guess.size > _FEW_DAYS and data.sizes["region"] > 1:
            # From far too little noise, the search ends where the curvature misleads the chains.
            found[f"{name}_xi"] = Start(max(_scatter(seen), noise.value), noise.coordinates)
        if name == "cases":
            found["reporting"] = Start(ratio.clip(0.02, 0.9))
        if name == "wastewater":
            found["shedding"] = Start(ratio * data.population.to_numpy() / PER_PEOPLE)
    return found


def _scatter(counts: Array) -> float:
    """The coefficient of variation around a smooth curve, beyond Poisson, where counts are many."""
    mean = guesses.smooth_counts(counts, 4)
    excess = ((counts / mean - 1) ** 2 - 1 / mean)[np.isfinite(counts) & (mean > 10)]
    return float(np.sqrt(max(excess.sum(), 0) / max(excess.size, 1)))


def _guess_infections(data: xr.Dataset, spec: Hierarchical) -> Array:
    """The first stream's curve, at the level that deaths imply, growing out of the seeds."""
    name, stream = next(iter(spec.streams.present().items()))
    lag = mean_delay(data.incubation.to_numpy()) + mean_delay(data[f"{name}_delay"][0].to_numpy())
    guess = guesses.earlier(guesses.smooth_counts(data[name].to_numpy(), 4), lag)
    guess /= _USUAL_SHARE.get(name, 1) * (7 if stream.counts == "sum_7d" else 1)
    if "deaths" in data:
        deaths = guesses.smooth_counts(data.deaths.to_numpy(), 4) / data.ifr.to_numpy()
        guess *= guesses.earlier(deaths, 20).sum(axis=0) / guess.sum(axis=0)
    since_seeding = (np.arange(len(guess))[:, None] - data.start.to_numpy() - spec.seed_days).clip(
        0
    )
    return np.minimum(guess, 40 * np.exp(np.minimum(0.4 * since_seeding, 30)))


def _pull(data: xr.Dataset, spec: Hierarchical, guess: Array) -> Array:
    """The square root of what the streams know of each day's log infections."""
    lag = mean_delay(data.incubation.to_numpy()) + 3
    seen = ((len(guess) - np.arange(len(guess))) / lag - 0.5).clip(0, 1)[:, None]
    return np.sqrt(seen / (1 / (_USUAL_SHARE["cases"] * guess) + _USUAL_VARIANCE))
