"""Starting guesses and changes of coordinates."""

from dataclasses import replace

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.hierarchical_extended.data import r0_prior
from epitide.models.hierarchical_extended.settings import HierarchicalExtended
from epitide.parts import guesses
from epitide.parts.composition.forms import Starts
from epitide.parts.composition.guess import Guess
from epitide.parts.delays import mean_delay
from epitide.parts.simulation import convolved


def tuned(data: xr.Dataset, spec: HierarchicalExtended, usual: Guess) -> tuple[Guess, Starts]:
    from epitide.parts.coordinates import KinkedSoftplus, Pooled
    from epitide.parts.parameters import Start

    priors, rates = spec.priors, {name: _daily(data, spec, name) for name in spec.streams.present()}
    guess = _guess_infections(data, spec, rates)
    seed = guess[data.start, np.arange(guess.shape[1])]
    found = {
        "effect": Start(0.1),
        "regional_effect": Start(0.1, Pooled(priors.volatility.median)),
        "seed": Start(seed),
        "seed_factor": Start(seed / np.asarray(data.get("seed_level", 1))),
        **dict.fromkeys(["covariate_effect", "season"], Start(0.0)),
    }
    for name, rate in rates.items():
        due = convolved(guess, np.convolve(data.incubation, data[f"{name}_delay"]))
        due *= data.ifr.to_numpy() if name == "deaths" else 1
        ratio = np.log((np.nansum(rate, axis=0) + 1) / ((np.isfinite(rate) * due).sum(axis=0) + 1))
        found |= {
            f"{name}_path": Start(ratio),
            f"{name}_xi": Start(priors.noise.sd / 2, KinkedSoftplus(0.03)),
        }
    return replace(usual, infections=guess, first_r=r0_prior(data, spec).median), found


def _daily(data: xr.Dataset, spec: HierarchicalExtended, name: str) -> Array:
    """A stream's values for one day, in the middle of the days that they cover."""
    rates, days = np.full(data.reported_share.shape, np.nan), spec.days_in(name)
    middles = (data[f"{name}_day"].to_numpy() - days // 2).clip(0)
    np.put_along_axis(rates, middles, data[name].to_numpy() / days, axis=0)
    return rates / (data.wastewater_unit.to_numpy() if name == "wastewater" else 1)


def _guess_infections(
    data: xr.Dataset, spec: HierarchicalExtended, rates: dict[str, Array]
) -> Array:
    """The first stream's curve, at the level that deaths imply, growing out of the seeds."""
    name, rate = next(iter(rates.items()))
    lag = mean_delay(data.incubation.to_numpy()) + mean_delay(data[f"{name}_delay"].to_numpy())
    guess = guesses.earlier(guesses.smooth_counts(rate, 4), lag) / spec.priors.ratio.median
    if "deaths" in rates:
        deaths = guesses.smooth_counts(rates["deaths"], 4) / data.ifr.to_numpy()
        guess *= guesses.earlier(deaths, 20).sum(axis=0) / guess.sum(axis=0)
    guess *= np.minimum(0.6 * data.population.to_numpy() / guess.sum(axis=0), 1)
    since = np.arange(len(guess))[:, None] - data.start.to_numpy()
    most = 2 * spec.priors.seed.median * np.exp(0.3 * (since - spec.seed_days).clip(0, 100))
    return np.where(np.asarray(data.get("lead_in", 0)), guess, np.minimum(guess, most)) * (
        since >= 0
    )
