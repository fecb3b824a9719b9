"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr
from scipy.ndimage import gaussian_filter1d

from epitide.arrays import Array
from epitide.models.monitor.data import PREFIXES
from epitide.models.monitor.settings import DELAYS, Monitor, variance_of_offspring
from epitide.models.renewal.data import reporting
from epitide.models.renewal.guesses import guess_infections
from epitide.parts.coordinates import Softplus
from epitide.parts.delays import delayed, mean_delay, moments, weights_of
from epitide.parts.monitoring import GuidedPath
from epitide.parts.parameters import Start, Starts

_PULL = 2.5  # on log R, over what a knot's counts know of it; chains mix best from 2 to 3


def starts(data: xr.Dataset, spec: Monitor) -> Starts:
    priors, knots = spec.priors, data.indexes["date"].get_indexer(data.knot)
    guess, weights = _guess(data), data.generation_time.to_numpy()
    infectors = np.pad(guess + data.outside.to_numpy(), (len(weights), 0), "edge")
    past = delayed(infectors, weights)[len(weights) :]
    arrived = gaussian_filter1d(data.seeds[:, 1:].sum("introduction").to_numpy(), 4)
    daily = np.log((np.maximum(guess - arrived, guess / 4) + 1) / (past + 1)).clip(-1, 1)
    log_r = gaussian_filter1d(daily, 3, mode="nearest")[knots]
    own = log_r - (data.baseline[: len(knots)].to_numpy() if "baseline" in data else 0.0)
    reversion = priors.reversion.a / (priors.reversion.a + priors.reversion.b)
    steps = (data.ramps * (1 - reversion) ** data.ramp_ages).sum("ramp").to_numpy()
    own -= gaussian_filter1d(steps, 3, mode="nearest")[knots]
    level, pull, _ = guide = _guide(data, knots, np.exp(log_r), past)
    superspreading = priors.superspreading.a / (priors.superspreading.a + priors.superspreading.b)
    chance = spec.counted_share * variance_of_offspring(superspreading) * np.exp(-level)
    found = {
        "volatility": Start(priors.volatility.median),
        "momentum": Start(priors.momentum.a / (priors.momentum.a + priors.momentum.b)),
        "reversion": Start(reversion),
        "baseline_noise": Start(0.0),
        "log_path": Start(own, GuidedPath(), _PULL / np.sqrt(1 / pull**2 + chance)),
        "step_error": Start(0.0),
        "seed": Start(0.0),
        "superspreading": Start(superspreading),
        "infection_noise": Start(0.0, guide=guide),
        "ratio_drift": Start(priors.ratio_drift.median),
        "ratio_path": Start(0.0),
    }
    for prefix in PREFIXES.values():
        found[f"{prefix}log_weekday"] = found[f"{prefix}shift_error"] = Start(0.0)
        found[f"{prefix}noise"] = Start(0.1, Softplus(0.03))
        found[f"{prefix}holiday_missed"] = found[f"{prefix}catch_up"] = Start(0.3)
    for name in DELAYS:
        mean, sd = moments(weights_of(getattr(spec, name)))
        found[f"{name}_mean"], found[f"{name}_sd"] = Start(mean), Start(sd)
    return found


def _guess(data: xr.Dataset) -> Array:
    """Local infections, from the counts that are used and at least half complete."""
    local = (data["count"] - data.imported) / (data.share * data.ascertainment)
    return guess_infections(data.assign(count=local.where(data.used * data.share > 0.5)))


def _guide(data: xr.Dataset, knots: Array, r: Array, past: Array) -> Array:
    """See `epitide.kernels.knotted_renewal`."""
    spacing, delay = int(data.spacing), data.delay[0].to_numpy()
    expected = 0.5 + spacing * r * past[np.append(knots[0], knots[:-1] + 1)]
    seen = delayed((data.used.to_numpy() @ reporting(data))[::-1], delay)[::-1]
    pull = np.sqrt((seen[knots] + 1e-9) / (1 / expected + 0.01 / spacing))
    reach = max(1, 1.5 * spacing / mean_delay(data.generation_time.to_numpy()))
    return np.array([np.log(expected), pull, np.full(len(knots), reach)])
