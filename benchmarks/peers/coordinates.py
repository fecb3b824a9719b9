"""The peers' parameters: the natural ones, unconstrained by a logarithm or a logit as in Stan."""

import numpy as np
from scipy.special import logit

from benchmarks.cases import Case
from epitide.arrays import Array

# In the order of the peers' flat vector: the name in Epitide's posterior, and the transform.
_PARAMETERS = {
    "seir": {
        "r0": np.log,
        "coefficient": np.log,
        "extra_infectious": np.log,
        "ascertainment": logit,
        "overdispersion": np.log,
    },
    "seeiir": {
        "first_day": np.asarray,
        "beta": np.log,
        "volatility": np.log,
        "contact_noise": np.asarray,
        "initial_share": logit,
        "overdispersion": np.log,
    },
    "flaxman": {
        "r0_sd": np.log,
        "r0": np.log,
        "regional_sd": np.log,
        "regional_effect": np.asarray,
        "shifted_effect": np.log,
        "seed_mean": np.log,
        "seed": np.log,
        "ifr_factor": np.log,
        "size": np.log,
    },
}


def from_positions(case: Case, positions: Array) -> Array:
    """The peers' vector for each row of Epitide's positions. A matrix goes column by column."""
    stored = case.density.expand(positions)
    parts = (
        transform(stored["posterior", name]).reshape(len(positions), -1, order="F")
        for name, transform in _PARAMETERS[case.plan.model.family].items()
    )
    return np.hstack(list(parts))
