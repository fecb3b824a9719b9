"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr
from scipy.ndimage import gaussian_filter1d

from epitide.arrays import Array
from epitide.models import guesses
from epitide.models.hierarchical_extended.data import days_of, r0_prior
from epitide.models.hierarchical_extended.settings import DRIFTS, HierarchicalExtended
from epitide.parts.coordinates import KinkedSoftplus, LogScale, Pooled
from epitide.parts.delays import mean_delay
from epitide.parts.parameters import Start, Starts
from epitide.parts.simulation import convolved

_GAIN = 0.08  # for each day of the generation time: half of a week's excess is undone in the next


def starts(data: xr.Dataset, spec: HierarchicalExtended) -> Starts:
    priors, weights = spec.priors, data.generation_time.to_numpy()
    rates = {name: _daily(data, spec, name) for name in spec.streams.present()}
    guess, lasts = _guess_infections(data, spec, rates), days_of(data, "week")
    past, firsts = convolved(guess, weights) + 1, (lasts - 6).clip(0)
    seeded = data.start.to_numpy() + spec.seed_days
    daily = np.log((guess + 1) / past).clip(-1.5, 1.5)
    daily[np.arange(len(guess))[:, None] < seeded] = np.log(r0 := r0_prior(data, spec).median)
    gain = _GAIN * min(mean_delay(weights), 10) * (firsts[:, None] >= seeded)
    course = gaussian_filter1d(daily, 3, axis=0)[lasts] + gain * np.log(past[firsts])
    found = {
        "effect": Start(0.1),
        "effect_sd": Start(priors.effect_sd.sd, KinkedSoftplus(priors.effect_sd.sd / 3)),
        "regional_effect": Start(0.1, Pooled(priors.volatility.median)),
        "r0": Start(r0),
        "seed": Start(guess[data.start, np.arange(len(seeded))]),
        "volatility": Start(priors.volatility.median, LogScale()),
        "early_volatility": Start(priors.early_volatility.median, LogScale()),
        "lasting": Start(priors.lasting.a / (priors.lasting.a + priors.lasting.b)),
        "wastewater_sd": Start(0.5),
        "log_path": Start(course, guide=gain),
    }
    found["seed_factor"] = Start(found["seed"].value / np.asarray(data.get("seed_level", 1)))
    found |= dict.fromkeys(["covariate_effect", "season"], Start(0.0))
    for name, rate in rates.items():
        due = convolved(guess, np.convolve(data.incubation, data[f"{name}_delay"]))
        due *= data.ifr.to_numpy() if name == "deaths" else 1
        ratio = np.log((np.nansum(rate, axis=0) + 1) / ((np.isfinite(rate) * due).sum(axis=0) + 1))
        found |= {
            f"{name}_path": Start(ratio),
            DRIFTS[name]: Start(priors.drift.median, LogScale()),
            f"{name}_log_weekday": Start(0.0),
            f"{name}_xi": Start(priors.noise.sd / 2, KinkedSoftplus(0.03)),
        }
    return found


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
