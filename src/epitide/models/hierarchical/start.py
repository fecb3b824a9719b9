"""Starting guesses and changes of coordinates."""

from dataclasses import replace

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.streams.data import PER_PEOPLE, USUAL_SHARE
from epitide.models.streams.under_way import onsets_per_count
from epitide.parts import guesses
from epitide.parts.composition.forms import Starts
from epitide.parts.composition.guess import Guess
from epitide.parts.delays import mean_delay

_USUAL_VARIANCE = 0.1  # of a log count, beyond Poisson
# Over all regions. With more days the joint mode of the infections' noise and its scale is a trap
# that chains do not leave, so the scale is held. With fewer, they mix better if it is not.
_FEW_DAYS = 400


def tuned(data: xr.Dataset, spec: Hierarchical, usual: Guess) -> tuple[Guess, Starts]:
    from epitide.parts.coordinates import KinkedSoftplus, Softplus
    from epitide.parts.parameters import Start

    guess, noise = _guess_infections(data, spec), Start(1.5 * spec.priors.noise.sd, Softplus(0.03))
    held = Start(noise.value, KinkedSoftplus(0.03))  # which the search for the mode leaves alone
    found = {
        "effect": Start(0.1),
        "r0": Start(2),
        "r0_mean": Start(2),
        "r0_sd": Start(0.3),
        "seed": Start(20),
        "infections_xi": noise if guess.size <= _FEW_DAYS else held,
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
            people = data.population / data.get("relative", 1)
            found["shedding"] = Start(ratio * people.to_numpy() / PER_PEOPLE)
    if "seed_level" in data:
        factor = guess[data.start, range(data.sizes["region"])] / data.seed_level.to_numpy()
        found |= dict.fromkeys(["r0", "r0_mean"], Start(1.2))
        found["seed_factor"] = Start(1.0 if "relative" in data else factor)
    return replace(usual, infections=guess, pull=_pull(data, guess)), found


def _scatter(counts: Array) -> float:
    """The coefficient of variation around a smooth curve, beyond Poisson, where counts are many."""
    mean = guesses.smooth_counts(counts, 4)
    excess = ((counts / mean - 1) ** 2 - 1 / mean)[np.isfinite(counts) & (mean > 10)]
    return float(np.sqrt(max(excess.sum(), 0) / max(excess.size, 1)))


def _guess_infections(data: xr.Dataset, spec: Hierarchical) -> Array:
    """The first stream's curve, at the level that deaths imply, growing out of the seeds."""
    name, stream = next(iter(spec.streams.present().items()))
    lag = mean_delay(data.incubation.to_numpy()) + mean_delay(data[f"{name}_delay"][0].to_numpy())
    if name == "wastewater" and "seed_level" in data:
        onsets = data[name].to_numpy() * onsets_per_count(data, spec, name)
        return guesses.earlier(guesses.smooth_counts(onsets, 4), lag)
    guess = guesses.earlier(guesses.smooth_counts(data[name].to_numpy(), 4), lag)
    guess /= USUAL_SHARE.get(name, 1) * (7 if stream.counts == "sum_7d" else 1)
    if "deaths" in data:
        deaths = guesses.smooth_counts(data.deaths.to_numpy(), 4) / data.ifr.to_numpy()
        guess *= guesses.earlier(deaths, 20).sum(axis=0) / guess.sum(axis=0)
    since_seeding = (np.arange(len(guess))[:, None] - data.start.to_numpy() - spec.seed_days).clip(
        0
    )
    most = 40 * np.exp(np.minimum(0.4 * since_seeding, 30))
    return np.where(np.asarray(data.get("lead_in", 0)), guess, np.minimum(guess, most))


def _pull(data: xr.Dataset, guess: Array) -> Array:
    """The square root of what the streams know of each day's log infections."""
    lag = mean_delay(data.incubation.to_numpy()) + 3
    seen = ((len(guess) - np.arange(len(guess))) / lag - 0.5).clip(0, 1)[:, None]
    return np.sqrt(seen / (1 / (USUAL_SHARE["cases"] * guess) + _USUAL_VARIANCE))
