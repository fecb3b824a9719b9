"""Looking for a second mode, which chains that all start around one cannot see.

Each look is a short fit of its own, with its own search for a mode, from a start that is up to 2
away in every unconstrained parameter, as Stan's are. The starts are a Latin hypercube, so each
parameter begins on both sides.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr
from scipy.stats import qmc

from epitide.arrays import Array
from epitide.fingerprint import seed_for
from epitide.inference.settings import Sampler

JOINED, POORER, RIVAL, FAILED = "joined", "poorer", "rival", "failed"
_RADIUS = 2
_APART = 3  # posterior sds between two medians, beyond which a chain is somewhere else
_NEGLIGIBLE = 10  # how far its mean log density must lie below the posterior's lowest
_COLUMNS = ["outcome", "distance", "parameter", "log_density_gain"]


@dataclass(frozen=True)
class Search:
    """What a sampler lends to the look. Positions are vectors, and draws are their rows."""

    names: Array  # of the parameter at each place
    short: Sampler
    start_at: Callable[[Array], Array]  # the position at this step from the usual start
    chain_from: Callable[[Array, Sampler, int], Array]  # given a seed; no draws if it fails
    log_density: Callable[[Array], float] | None = None  # without it, any other mode is a rival


def look(search: Search, draws: Array, starts: int, seed: int) -> xr.Dataset:
    """How each start ended, against the `draws` of the fit."""
    centre, sds = np.median(draws, axis=0), draws.std(axis=0).clip(1e-12)
    heights = _heights(search, draws)

    def judged(found: Array) -> tuple[str, float, str, float]:
        if not len(found):
            return FAILED, np.nan, "", np.nan
        gaps = np.abs(np.median(found, axis=0) - centre) / sds
        height = _heights(search, found).mean()
        elsewhere = POORER if height < heights.min() - _NEGLIGIBLE else RIVAL
        outcome = JOINED if gaps.max() < _APART else elsewhere
        return outcome, gaps.max(), search.names[gaps.argmax()], height - heights.mean()

    shares, rows = qmc.LatinHypercube(len(centre), rng=seed).random(starts), []
    for number, step in enumerate(_RADIUS * (2 * shares - 1)):
        own = seed_for(seed, "dispersed", number)
        found = search.chain_from(search.start_at(step), search.short, own)
        row = judged(found)
        if row[0] == RIVAL:  # a slow chain moves on, and one in a mode stays
            longer = search.chain_from(found[-1], search.short.with_more_effort(), seed_for(own))
            row = judged(longer) if len(longer) else row
        rows.append(row)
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


def _heights(search: Search, draws: Array) -> Array:
    some = draws[:: max(len(draws) // 200, 1)]
    return np.array([search.log_density(x) if search.log_density else np.nan for x in some])
