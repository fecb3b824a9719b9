"""Replicates of a model of components, simulated by its NumPy form and fitted by its PyMC form."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from epitide.checks.replicates import Truth, stored_log_likelihood
from epitide.inference.fit import fit_with_nuts
from epitide.inference.settings import Sampler
from epitide.parts import RenewalModel


@dataclass(frozen=True)
class ComposedSimulator:
    model: RenewalModel
    sampler: Sampler
    cores: int = 1
    log_likelihood = staticmethod(stored_log_likelihood)

    @property
    def total(self) -> float:
        """Of the first signal's own values."""
        return float(np.nansum(self.model.signals[0].observations(self.model.timeline).values))

    def simulate(self, rng: np.random.Generator) -> tuple[Any, Truth, float]:
        values, truth = self.model.replicate(rng)
        return values, truth, float(np.nansum(values[self.model.signals[0].name]))

    def fit(self, data: Any, seed: int, name: str) -> xr.DataTree:
        model = self.model.observing(data).graph()
        return fit_with_nuts(model, self.sampler, seed, name, self.cores)
