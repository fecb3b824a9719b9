"""The effects of measures: whether the data can tell them apart, and their table."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.sparse.csgraph import connected_components

from epitide.checks.summaries import QUANTILES, pooled, summarise

_ENTANGLED = 0.5  # a partial correlation of two effects, beyond which they are hard to tell apart
JOINT_CAPTION = (
    "Measures that changed too nearly together to be told apart, and the reduction in R that goes "
    "with them jointly. Read that in place of their separate effects."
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
