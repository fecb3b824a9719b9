"""The checks of the paper's model."""

import numpy as np
import xarray as xr

from epitide.models.hierarchical.plausibility import checked
from epitide.models.hierarchical_extended.data import by_week
from epitide.models.hierarchical_extended.settings import HierarchicalExtended
from epitide.models.view import View
from epitide.tables import Tables


def assemble_checked(
    tables: Tables, spec: HierarchicalExtended, view: View, notes: list[str]
) -> xr.Dataset:
    seed = spec.priors.seed.median * np.exp(spec.priors.seed.sd**2 / 2)
    return by_week(checked(tables, spec.papers(), view, notes, seed), spec)
