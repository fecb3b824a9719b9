"""The effects of measures: whether the data can tell them apart, and their table."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse.csgraph import connected_components

from epitide.arrays import Array
from epitide.checks.summaries import QUANTILES, pooled, summarise
from epitide.errors import InputError

_ENTANGLED = 0.5  # a partial correlation of two effects, beyond which they are hard to tell apart
JOINT_CAPTION = (
    "Measures that changed too nearly together to be told apart, and the reduction in R that goes "
    "with them jointly. Read that in place of their separate effects."
)


def require_identifiable(values: Array, names: Sequence[str], source: str) -> None:
    """`values` is shaped (day, region, measure), with NaN outside a region's period."""
    centred = np.nan_to_num(values - np.nanmean(values, axis=0)).reshape(-1, len(names))
    sizes = np.linalg.norm(centred, axis=0)
    for name, size in zip(names, sizes, strict=True):
        if size < 1e-9:
            raise InputError(
                f"{source}: '{name}' never changes within a region in this period, so its effect "
                "is not identifiable. Leave it out, or choose a period in which it changes."
            )
    unit = centred / sizes
    for a, b in combinations(range(len(names)), 2):
        if abs(unit[:, a] @ unit[:, b]) > 1 - 1e-9:
            raise InputError(
                f"{source}: '{names[a]}' and '{names[b]}' always change together, so their effects "
                "are not identifiable. Keep one of them, and read its effect as that of both."
            )
    values, axes = np.linalg.eigh(unit.T @ unit)
    if values[0] < 1e-9:
        tied = ", ".join(
            f"'{name}'" for name, w in zip(names, axes[:, 0], strict=True) if abs(w) > 1e-6
        )
        raise InputError(
            f"{source}: each of {tied} follows from the others, so their effects are not "
            "identifiable. Leave one of them out."
        )


def reductions(fit: xr.DataTree) -> pd.DataFrame:
    """The share by which R is lower while each measure is in force, or for each unit of it."""
    return summarise(1 - np.exp(-fit.posterior["effect"]))


def joint_reductions(fit: xr.DataTree) -> pd.DataFrame:
    """A row for each group of measures whose effects trade off against each other.

    Partial correlations find the groups, since plain ones fade as a group grows. Where one measure
    replaces another, the data know the difference of their effects rather than the sum.
    """
    effect, rows = fit.posterior["effect"], []
    precision = np.linalg.pinv(np.atleast_2d(np.cov(pooled(effect).T)))
    with np.errstate(invalid="ignore"):  # chains that never moved
        tied = precision / np.sqrt(np.outer(np.diag(precision), np.diag(precision)))
    count, group = connected_components(np.abs(tied) > _ENTANGLED)
    for members in (np.flatnonzero(group == each) for each in range(count)):
        if len(members) > 1:
            best_known = np.linalg.eigh(tied[np.ix_(members, members)]).eigenvectors[:, -1]
            signs, names = np.sign(best_known / best_known[0]), effect.measure.to_numpy()[members]
            sides = [" + ".join(names[signs == sign]) for sign in (1, -1)]
            total = (effect.isel(measure=members) * signs).sum("measure")
            label = " in place of ".join(filter(None, sides))
            rows.append(summarise(1 - np.exp(-total), measure=label))
    return pd.DataFrame(pd.concat(rows) if rows else None, columns=["measure", *QUANTILES])
