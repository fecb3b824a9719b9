"""Simulate, fit and compare with the truth, many times over, for any model family."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import uniformity
from epitide.checks.calibration import FAILED, LEVELS
from epitide.checks.sensitivity import elements
from epitide.fingerprint import seed_for
from epitide.inference.draws import log
from epitide.inference.settings import Sampler
from epitide.models import families
from epitide.models.families import Spec
from epitide.models.fitting import fit

_RANKED_ELEMENTS = 3
_TOTALS = ("incidence", "infections")
_COUNTED = ("cases", "deaths", "count", "reports", "hospital", "icu", "wastewater")
_TRIES = 2000


def replicates(
    design: xr.Dataset,
    spec: Spec,
    sampler: Sampler,
    seed: int,
    numbers: Iterable[int],
    *,
    simulate_with: Spec | None = None,
    truth: Mapping[str, Any] | None = None,
    totals: tuple[float, float] = (0, np.inf),
) -> pd.DataFrame:
    """A row for each replicate and quantity. A replicate that fails is one row, and stops nothing.

    Parameters come from the prior, or are the fixed `truth`. Data are drawn again, parameters and
    all, until their counts add up to within `totals`: a choice on the data alone, which leaves
    each posterior, and so the calibration, as it was.
    """
    rows = []
    for number in numbers:
        rng = np.random.default_rng(seed_for(seed, number))
        try:
            data, values = _simulate(design, simulate_with or spec, truth, totals, rng)
            fitted = fit(data, spec, sampler, seed_for(seed, number, "fit"), f"replicate {number}")
            found = _compare(fitted, spec, values, every=truth is not None, rng=rng)
            rows += [{"replicate": number, "status": fitted.attrs["status"]} | row for row in found]
        except Exception as error:
            log.warning("replicate %d failed: %s", number, error)
            rows.append({"replicate": number, "status": FAILED, "quantity": f"({error})"})
    bounds = [f"{side}_{level}" for level in LEVELS for side in ("lower", "upper")]
    columns = ["replicate", "status", "quantity", "truth", "rank", "median", "sd", *bounds]
    return pd.DataFrame(rows, columns=columns)


def total_count(data: xr.Dataset) -> float:
    """The sum of a data set's main series."""
    return next(float(data[name].sum()) for name in _COUNTED if name in data)


def _simulate(
    design: xr.Dataset,
    spec: Spec,
    truth: Mapping[str, Any] | None,
    totals: tuple[float, float],
    rng: np.random.Generator,
) -> tuple[xr.Dataset, dict[str, Any]]:
    simulator = families.part("simulation", spec)
    for _ in range(_TRIES):
        with np.errstate(all="ignore"):
            values = dict(truth) if truth else simulator.draw(design, spec, rng)
            data, values = simulator.observe(design, spec, values, rng)
        if totals[0] <= total_count(data) <= totals[1]:
            return data, values
    raise ValueError(f"none of {_TRIES} simulations had {totals[0]:g} to {totals[1]:g} counts")


def _compare(
    fitted: xr.DataTree, spec: Spec, truth: dict[str, Any], *, every: bool, rng: np.random.Generator
) -> list[dict[str, Any]]:
    posterior, data = fitted.posterior.to_dataset(), fitted.constant_data.to_dataset()
    pairs: dict[str, Any] = {}  # each quantity's draws, with the truth as one more draw at the end
    for name in posterior.keys() & truth.keys():
        draws = posterior[name].to_numpy().reshape(-1, *posterior[name].shape[2:])
        both = np.concatenate([draws, np.broadcast_to(truth[name], (1, *draws.shape[1:]))])
        labels = {dim: posterior[dim] for dim in posterior[name].dims[2:]}
        labelled = xr.DataArray(both[None], labels, posterior[name].dims)
        short = both[0].size <= (64 if every else 6)
        pairs |= elements(str(name), labelled, both[0].size if short else _RANKED_ELEMENTS)
        if name in _TOTALS:
            pairs["total_infections"] = both.reshape(len(both), -1).sum(axis=1)
        if name == "infections" and "log_likelihood" not in fitted:
            pairs["log_likelihood"] = families.part("simulation", spec).agreement(data, both.T)
    if "log_likelihood" in fitted:
        total = sum(each.sum(each.dims[2:]) for each in fitted.log_likelihood.data_vars.values())
        pairs["log_likelihood"] = np.append(total, truth["log_likelihood"])

    rows = []
    for quantity in sorted(pairs):
        *draws, true = np.ravel(pairs[quantity])
        row = {"quantity": quantity, "truth": true, "median": np.median(draws), "sd": np.std(draws)}
        row["rank"] = uniformity.rank(true, np.array(draws), rng)
        for level in LEVELS:
            bounds = np.quantile(draws, [0.5 - level / 200, 0.5 + level / 200])
            row[f"lower_{level}"], row[f"upper_{level}"] = bounds
        rows.append(row)
    return rows
