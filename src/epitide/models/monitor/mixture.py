"""One posterior from the fits of several readings of the same counts, each by its chance.

The readings' posteriors lie apart, so no chain could pass between them. Each is sampled and
diagnosed alone, and only then are their draws mixed.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from epitide.inference.store import CONVERGED
from epitide.models.monitor import forecast
from epitide.models.monitor.settings import Monitor

_WORST = {"rhat_max": max, "ess_bulk_min": min, "ess_tail_min": min, "attempts": max}
_SUMMED = ("divergences", "gradients", "compile_seconds", "sampling_seconds", "cpu_seconds")


def mixed(fits: Sequence[xr.DataTree], chances: Sequence[float]) -> xr.DataTree:
    """The first fit is the likeliest, and gives its data. The group `readings` has the chances and
    the data that differ, and `reading` in `sample_stats` says whose each draw is.

    A parameter is 0 where its reading lacks it. The log likelihood is of the counts that all fit.
    """
    if len(fits) == 1:
        return fits[0]
    chains, draws = (min(each.posterior.sizes[dim] for each in fits) for dim in ("chain", "draw"))
    places = np.random.default_rng(fits[0].attrs["seed"]).permutation(draws) + 0.5
    reading = np.searchsorted(np.cumsum(chances)[:-1], places / draws)

    def of_all(group: str, join: Any) -> xr.Dataset:
        parts = [
            each[group].to_dataset().isel(chain=slice(chains), draw=np.flatnonzero(reading == k))
            for k, each in enumerate(fits)
        ]
        parts = [each.drop_vars("position", errors="ignore") for each in parts]
        return _stacked(parts, "draw", join).sortby("draw")

    groups = {name: each.to_dataset() for name, each in fits[0].children.items()}
    groups |= {name: of_all(name, "outer") for name in ("posterior", "log_prior")}
    groups |= {name: of_all(name, "inner") for name in ("posterior_predictive", "log_likelihood")}
    stats = of_all("sample_stats", "inner")
    groups["sample_stats"] = stats.assign(
        reading=(("chain", "draw"), np.tile(reading, (chains, 1)))
    )
    data = [each.constant_data.to_dataset() for each in fits]
    differing = {
        name
        for each in data
        for name, values in each.items()
        if not all(name in other and values.equals(other[name]) for other in data)
    }
    own = [each[sorted(differing & set(each), key=str)].expand_dims("reading") for each in data]
    groups["readings"] = _stacked(own, "reading", "outer").assign(chance=("reading", list(chances)))
    attributes = _attributes([each.attrs for each in fits]) | {"chains": chains, "draws": draws}
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attributes), **groups})


def likeliest(fit: xr.DataTree, group: str) -> xr.Dataset:
    """The draws of the reading whose data are the fit's."""
    return _of_reading(fit, group, 0) if "readings" in fit else fit[group].to_dataset()


def predict(fit: xr.DataTree, spec: Monitor, days: int, rng: np.random.Generator) -> xr.Dataset:
    """As `forecast.predict`, with each draw under its own reading."""
    data, paths = fit.constant_data.to_dataset(), []
    if "readings" not in fit:
        return forecast.predict(fit.posterior.to_dataset(), data, spec, days, rng)
    readings = fit["readings"].to_dataset()
    for reading in np.unique(fit.sample_stats.reading):
        own, posterior = readings.isel(reading=reading), _of_reading(fit, "posterior", reading)
        own = data.drop_vars(list(own), errors="ignore").assign(own)
        share = posterior.sizes["draw"] / fit.posterior.sizes["draw"]
        paths.append(forecast.predict(posterior, own, spec, days, rng, share))
    return xr.concat(paths, "draw")


def _of_reading(fit: xr.DataTree, group: str, reading: int) -> xr.Dataset:
    return fit[group].to_dataset().isel(draw=fit.sample_stats.reading[0].to_numpy() == reading)


def _stacked(parts: list[xr.Dataset], dim: str, join: Any) -> xr.Dataset:
    """Dimensions without labels are numbered, so that they may differ in length."""
    numbered = [
        each.assign_coords(
            {k: range(n) for k, n in each.sizes.items() if k not in {*each.coords, dim}}
        )
        for each in parts
    ]
    return xr.concat(numbered, dim, data_vars="all", join=join, fill_value=0)


def _attributes(every: list[dict[Any, Any]]) -> dict[str, Any]:
    """The worst of each diagnostic, and the sum of each cost."""
    found = every[0] | {key: worst(each[key] for each in every) for key, worst in _WORST.items()}
    found |= {key: sum(each[key] for each in every) for key in _SUMMED}
    found["slowest"] = min(every, key=lambda each: each["ess_bulk_min"])["slowest"]
    unsound = max(every, key=lambda each: (each["status"] != CONVERGED, each["rhat_max"]))
    return found | {"status": unsound["status"], "faults": unsound["faults"]}
