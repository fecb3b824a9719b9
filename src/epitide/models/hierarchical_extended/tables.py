"""Tables that every fit of the extended model yields, beside those of the paper's."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import summarise
from epitide.models.families import specification
from epitide.models.hierarchical_extended.settings import HierarchicalExtended


def ratios(fit: xr.DataTree) -> pd.DataFrame:
    """Each stream's ratio to onsets, while the region has that stream.

    That of deaths is a factor on the given fatality ratio.
    """
    tables = []
    for name in specification(fit, HierarchicalExtended).streams.present():
        unit = fit.constant_data.get(f"{name}_unit", 1)
        table = summarise(fit.posterior[f"{name}_ratio"] * unit, quantity=name)
        seen = fit.constant_data[name].to_series().dropna().reset_index()
        first = seen.groupby("region")[seen.columns[0]].min()
        tables.append(table[table.date >= first.reindex(table.region).to_numpy()])
    return pd.concat(tables, ignore_index=True)


def regional_reductions(fit: xr.DataTree) -> pd.DataFrame:
    """Where a measure never `changed`, a region's own effect is a guess from the others'."""
    in_force = fit.constant_data["in_force"]
    changed = in_force.max("date") > in_force.min("date")
    return summarise(1 - np.exp(-fit.posterior["regional_effect"]), changed=changed)


def other_factors(fit: xr.DataTree) -> pd.DataFrame:
    """The factor on R for one unit of each covariate, and from the season's trough to its peak."""
    posterior, tables = fit.posterior, []
    if "covariate_effect" in posterior:
        tables.append(summarise(np.exp(-posterior["covariate_effect"])))
    if "season" in posterior:
        amplitude = np.sqrt((posterior["season"] ** 2).sum("wave"))
        tables.append(summarise(np.exp(2 * amplitude), covariate="season"))
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
