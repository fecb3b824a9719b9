"""Cori's estimator in the shape of a fit, so that it is reported like the samplers."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.rt.support import support as usual_support
from epitide.arrays import Array
from epitide.errors import InputError
from epitide.estimators.cori import cori
from epitide.inference.settings import Sampler
from epitide.inference.store import CONVERGED, provenance
from epitide.models.renewal.data import assemble
from epitide.models.renewal.guesses import earlier_infections
from epitide.models.renewal.settings import Renewal
from epitide.models.view import View
from epitide.parts.delays import mean_delay

WINDOW = 7


def daily_data(series: pd.DataFrame, spec: Renewal) -> xr.Dataset:
    data = assemble({"cases": series}, spec, View())
    if "count_lower" in data:
        raise InputError(
            f"{series.attrs['source']}: some counts are hidden, and Cori's estimator needs each "
            "one. Use --method nuts, or --since a later date."
        )
    counted = data.indexes["report_date"][data.covers.to_numpy() == 1]
    days = pd.date_range(
        series.dropna(subset="count").first_date.min(), data.indexes["report_date"][-1]
    )
    if len(lacking := days.difference(counted)):
        raise InputError(
            f"{series.attrs['source']}: {lacking[0]:%Y-%m-%d} has no count of its own, and Cori's "
            "estimator needs one for every day. "
            "Use --method nuts, or --missing zero if it had no cases."
        )
    return data


def fit(data: xr.Dataset, spec: Renewal, sampler: Sampler, seed: int, *_: object) -> xr.DataTree:
    """Independent draws of R over the week up to each day, taking the counts as the infections.

    Infections before the first count continue its first weeks' trend backwards.
    """
    counts, weights = data["count"].to_numpy(), data.generation_time.to_numpy()
    infections = np.append(earlier_infections(data), counts)
    days = slice(len(weights) - 1, None)
    padded = np.append(np.full(WINDOW, infections[0]), infections)
    posterior = cori(padded, weights, WINDOW)[WINDOW:][days]

    shape = (sampler.chains, sampler.draws)
    r = np.random.default_rng(seed).gamma(
        posterior["shape"], 1 / posterior.rate, (*shape, len(posterior))
    )
    draws = xr.Dataset(
        {
            "r": (("chain", "draw", "r_date"), r),
            "infections": (("chain", "draw", "date"), np.tile(infections, (*shape, 1))),
        },
        {
            "chain": range(shape[0]),
            "draw": range(shape[1]),
            "date": data.date,
            "r_date": data.date[days].to_numpy(),
        },
    )
    attributes = provenance(data, spec.model_dump_json(), sampler, seed) | {
        "estimator": "cori",
        "status": CONVERGED,
        "faults": "",
    }
    return xr.DataTree.from_dict(
        {"/": xr.Dataset(attrs=attributes), "posterior": draws, "constant_data": data}
    )


def support(data: xr.Dataset, infections: Array) -> Array:
    """The first windows lean on extrapolated infections, so their support is partial at best."""
    labels = usual_support(data, infections)
    lead_in = pd.Timedelta(days=WINDOW + round(mean_delay(data.generation_time.to_numpy())))
    leaning = data.indexes["date"] < data.indexes["report_date"][0] + lead_in
    return np.where(leaning & (labels == "data"), "partial", labels)
