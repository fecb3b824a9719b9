"""Looking for a second mode, which chains that all start around one cannot see.

Each look is a short fit of its own, with its own search for a mode, from a start that is up to 2
away in every unconstrained parameter, as Stan's are. The starts are a Latin hypercube, so each
parameter begins on both sides.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import qmc

from epitide.arrays import Array

JOINED, POORER, RIVAL, FAILED = "joined", "poorer", "rival", "failed"
_RADIUS = 2
_APART = 3  # posterior sds between two medians, beyond which a chain is somewhere else
_NEGLIGIBLE = 10  # how far its mean log density must lie below the posterior's lowest
_COLUMNS = ["outcome", "distance", "parameter", "log_density_gain"]


def look(
    positions: Array,
    names: Array,
    chain_from: Callable[[Array, int], Array],
    starts: int,
    seed: int,
    log_density: Callable[[Array], float] | None = None,
) -> xr.Dataset:
    """How each start ended, against the `positions` of the fit, shaped (draw, parameter).

    `chain_from` takes a step away from the usual start, and the start's number. It returns no draws
    if it fails. Without a `log_density`, every other mode counts as a rival.
    """
    shares, rows = qmc.LatinHypercube(len(names), rng=seed).random(starts), []
    heights = _heights(log_density, positions)
    for number, step in enumerate(_RADIUS * (2 * shares - 1)):
        if not len(found := chain_from(step, number)):
            rows.append((FAILED, np.nan, "", np.nan))
            continue
        gaps = np.abs(np.median(found, axis=0) - np.median(positions, axis=0))
        gaps /= positions.std(axis=0).clip(1e-12)
        height = _heights(log_density, found).mean()
        elsewhere = POORER if height < heights.min() - _NEGLIGIBLE else RIVAL
        outcome = JOINED if gaps.max() < _APART else elsewhere
        rows.append((outcome, gaps.max(), names[gaps.argmax()], height - heights.mean()))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return xr.Dataset({name: ("start", np.array(table[name].tolist())) for name in _COLUMNS})


def summary(looks: xr.Dataset) -> str:
    counts = looks.outcome.to_series().value_counts()
    return ", ".join(f"{count} {outcome}" for outcome, count in counts.items())


def fault(looks: xr.Dataset) -> str:
    """A mode that is far poorer holds no probability to speak of, so only a rival is a fault."""
    table = looks.to_dataframe()
    rivals = table[table.outcome == RIVAL]
    if rivals.empty:
        return ""
    worst = rivals.sort_values(["log_density_gain", "distance"], ascending=False).iloc[0]
    return f"a dispersed start settled {worst.distance:.0f} sds away in {worst.parameter}"


def _heights(log_density: Callable[[Array], float] | None, positions: Array) -> Array:
    some = positions[:: max(len(positions) // 200, 1)]
    return np.array([log_density(x) if log_density else np.nan for x in some])
