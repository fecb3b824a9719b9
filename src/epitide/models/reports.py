"""One series of counts, each of which covers some days up to its `report_date`."""

import numpy as np
import xarray as xr
from scipy import sparse

from epitide.errors import InputError
from epitide.models.censoring import bounds_in
from epitide.parts.observation.observations import Observations


def observations_of(data: xr.Dataset, prefix: str = "") -> Observations:
    """The counts that are `used`, less any `imported`. `prefix` names another stream."""
    name, dim = f"{prefix}count", f"{prefix}report_date"
    counts, covers, bounds = (
        data[name].to_numpy(),
        data[f"{prefix}covers"].to_numpy(),
        bounds_in(data, name),
    )
    imported, used = (
        np.asarray(data.get(prefix + k, v)) for k, v in (("imported", 0), ("used", 1))
    )
    return Observations(
        np.where(used, counts - imported, np.nan)[:, None],
        data.indexes["date"].get_indexer(data.indexes[dim])[:, None],
        covers,
        dim,
        data[dim].to_numpy(),
        None if bounds is None else (bounds - imported[..., None]).clip(0),
    )


def reporting(data: xr.Dataset) -> sparse.csr_array:
    """Which days each count covers, as a matrix (count, day)."""
    covers = data["covers"].to_numpy()
    last = np.repeat(data.indexes["date"].get_indexer(data["report_date"]), covers)
    back = np.arange(covers.sum()) - np.repeat(np.cumsum(covers) - covers, covers)
    rows = np.repeat(np.arange(len(covers)), covers)
    return sparse.csr_array(
        (np.ones(len(rows)), (rows, last - back)), (len(covers), len(data.date))
    )


def require_longer_than_delay(days: int, delay: float, source: str) -> None:
    if days <= delay:
        raise InputError(
            f"{source} covers {days} days, less than the mean delay of {delay:.1f}, so it "
            "says nothing of R on its own dates. Give a longer series, or a shorter delay."
        )
