"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr

from epitide.parts.composition.forms import Starts
from epitide.parts.composition.guess import Guess

_FEW = 5  # countries, which cannot rule out that their spread is 0


def tuned(data: xr.Dataset, usual: Guess) -> tuple[Guess, Starts]:
    """The search starts with the whole effect on the measure that came last."""
    from epitide.parts.coordinates import KinkedSoftplus, LogScale, Pooled
    from epitide.parts.parameters import Start

    days_in_force = data.in_force.sum(("date", "region")).to_numpy()
    effect = np.where(days_in_force == days_in_force.min(), 1.4, 0.03)
    few = data.sizes["region"] <= _FEW
    return usual, {
        "r0_sd": Start(0.4, KinkedSoftplus(0.05)) if few else Start(0.6, LogScale()),
        "r0": Start(3.5, Pooled(0.4, positive=True) if few else None),
        "regional_sd": Start(0.2, KinkedSoftplus(0.03)) if few else Start(0.25, LogScale()),
        "regional_effect": Start(0.0, Pooled(0.2) if few else None),
        "effect": Start(effect),
        "shifted_effect": Start(effect, KinkedSoftplus(0.02)),
        "seed_mean": Start(40),
        "seed": Start(40),
        "ifr_factor": Start(1),
        "size": Start(4),
    }
