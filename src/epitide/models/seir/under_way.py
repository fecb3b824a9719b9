"""A start for series that begin mid-epidemic, with people exposed, infectious and immune."""

from typing import Any

import numpy as np
import xarray as xr

from epitide.models.seir.settings import Seir
from epitide.parts import guesses
from epitide.parts.priors import Beta, LogNormal

PRIORS: dict[str, Beta | LogNormal] = {  # each by group
    "initial_immune": Beta(a=1, b=2),
    "initial_infected": LogNormal(median=3, sd=1.5),  # over as many as the first cases show
    "initial_exposed": Beta(a=8, b=8),  # the share of those, if both stages are as long
}

_STRAY_CASES = 10
_MORE_SEEDS = 3  # the first week's cases for each seed, if all are confirmed and growth is fast
_ESTABLISHED = 30  # weekly cases, from which a lack of growth is no chance


def with_start(data: xr.Dataset, spec: Seir, notes: list[str]) -> xr.Dataset:
    """As it was, if the counts begin as a new epidemic from the prior's seeds would."""
    prior, total = spec.priors.extra_infectious, data.cases.sum("group", min_count=1).to_numpy()
    seeds, week = data.sizes["group"] * (1 + prior.shape / prior.rate), np.isfinite(total).argmax()
    too_many = total[week] > _MORE_SEEDS ** (1 + week) * seeds + _STRAY_CASES
    too_slow = total[week] >= _ESTABLISHED and (total[week + 1 : week + 3] < 2 * total[week]).all()
    if not (too_many or too_slow):
        return data
    notes.append(
        "The epidemic was under way in the first week. So the shares of people who were then "
        "exposed, infectious and immune are estimated, instead of using priors.extra_infectious."
    )
    daily = guesses.smooth_counts(data.cases.to_numpy(), 0.8)[0] / 7
    shown = daily * (spec.latent_days + spec.infectious_days) / data.population.to_numpy()
    return data.assign(shown_infected=("group", shown))


def initial_shares(shown: Any, odds: Any, immune: Any, infected: Any, exposed: Any) -> list[Any]:
    """S, E, I and R from the parameters, in NumPy. `odds` is latent over infectious."""
    active = (1 - immune) * shown * infected / (1 + shown * infected)
    latent = odds * exposed / (odds * exposed + 1 - exposed)
    return [1 - immune - active, active * latent, active * (1 - latent), immune]
