"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr

from epitide.parts.coordinates import (
    KinkedSoftplus,
    Pooled,
)
from epitide.parts.parameters import (
    Start,
    Starts,
)


def starts(data: xr.Dataset) -> Starts:
    """The search starts with the whole effect on the measure that came last."""
    days_in_force = data.in_force.sum(("date", "region")).to_numpy()
    effect = np.where(days_in_force == days_in_force.min(), 1.4, 0.03)
    return {
        "r0_sd": Start(0.4, KinkedSoftplus(0.05)),
        "r0": Start(3.5, Pooled(0.4, positive=True)),
        "regional_sd": Start(0.2, KinkedSoftplus(0.03)),
        "regional_effect": Start(0.0, Pooled(0.2)),
        "effect": Start(effect),
        "shifted_effect": Start(effect, KinkedSoftplus(0.02)),
        "seed_mean": Start(40),
        "seed": Start(40),
        "ifr_factor": Start(1),
        "size": Start(4),
    }
