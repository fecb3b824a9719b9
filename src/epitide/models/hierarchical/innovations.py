"""Whether noise that the model takes as independent from day to day stands in for changes in R.

R changes only with the measures. If it really changed otherwise, the infections or a stream stay
on one side of their expectation for weeks, while every parameter may look ordinary.
"""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import signal, stats

from epitide.arrays import Array
from epitide.checks.summaries import pooled
from epitide.models.families import specification
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.streams.tables import streams

_DAYS = 14  # over which innovations are added up


def persistence(fit: xr.DataTree) -> pd.DataFrame:
    """By region and source of noise: the normal score of its fortnights' sums, as `prior_sds`."""
    data, rows = fit.constant_data.to_dataset(), []
    for index, region in enumerate(data.region.to_numpy()):
        rows.append(("infections", region, _score(_of_infections(fit, index))))
    for (name, region), table in streams(fit).groupby(["quantity", "region"]):
        roots = table.set_index("date").drop(columns=["quantity", "region"]).asfreq("D") ** (1 / 3)
        sd = ((roots.upper - roots.lower) / 3.92).where(roots["median"] > 1)
        rows.append(
            (name, region, _score(((roots.observed - roots["median"]) / sd).to_numpy()[None]))
        )
    table = pd.DataFrame(rows, columns=["parameter", "label", "prior_sds"])
    return table.assign(parameter="persistence of the noise in " + table.parameter)


def _of_infections(fit: xr.DataTree, region: int) -> Array:
    """As (draw, day). They are standard normal under the prior, unless their scale is too large
    for it: a scale that has grown to hide their persistence is not allowed for."""
    data, posterior = fit.constant_data, fit.posterior.isel(region=region)
    infections, first = pooled(posterior["infections"]), int(data["start"][region])
    past = signal.lfilter(data["generation_time"], 1, infections, axis=1)
    days = slice(first + (spec := specification(fit, Hierarchical)).seed_days, None)
    mean = (pooled(posterior["r"]) * past)[:, days].clip(1e-6)
    xi = pooled(posterior["infections_xi"])[:, None]
    centre = np.log(mean) - np.log1p(1 / mean + xi**2) / 2
    variance = np.log1p(1 / mean + xi.clip(max=2 * spec.priors.noise.sd) ** 2)
    return (np.log(infections[:, days].clip(1e-300)) - centre) / np.sqrt(variance)


def _score(innovations: Array) -> float:
    """The median over draws. Only more persistence than expected counts."""
    periods = np.arange(0, innovations.shape[1], _DAYS)
    sizes = np.add.reduceat(np.isfinite(innovations[0]), periods, dtype=int)
    if not sizes.any():
        return 0.0
    sums = np.add.reduceat(np.nan_to_num(innovations), periods, axis=1)[:, sizes > 0]
    chance = stats.chi2.sf(np.median((sums**2 / sizes[sizes > 0]).sum(axis=1)), sums.shape[1])
    return float(stats.norm.isf(np.clip(chance, 1e-300, 0.5)))
