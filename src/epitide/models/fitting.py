"""Fitting a family's model to its data, once or to many simulated data sets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks.replicates import Truth
from epitide.checks.surprise import prior_distances
from epitide.inference.draws import Draws, Progress
from epitide.inference.fit import fit as fit_and_diagnose
from epitide.inference.settings import Sampler
from epitide.models.families import Family, specification


def fit(
    data: xr.Dataset, spec: Family, sampler: Sampler, seed: int, name: str = "fit", cores: int = 1
) -> xr.DataTree:
    def sample(sampler: Sampler, seed: int, progress: Progress) -> Draws:
        return spec.preset.sample(data, sampler, seed, cores, progress)

    return fit_and_diagnose(sample, data, spec.model_dump_json(), sampler, seed, name)


def distances_from_priors(fit: xr.DataTree) -> pd.DataFrame:
    """Of a family's fit by NUTS."""
    preset = specification(fit, Family).preset
    found = prior_distances(
        preset.build(fit.constant_data.to_dataset()), fit.posterior.to_dataset()
    )
    return pd.concat([found, preset.noise_distances(fit)], ignore_index=True)


def total_count(data: xr.Dataset, spec: Family) -> float:
    """The sum of a data set's main series."""
    return next(float(data[name].sum()) for name in spec.counted if name in data)


@dataclass(frozen=True)
class FamilySimulator:
    """Data on a design from the family's simulator, which shares no dynamics with its model."""

    design: xr.Dataset
    spec: Family
    sampler: Sampler
    simulate_with: Family | None = None
    truth: Mapping[str, Any] | None = None  # in place of draws from the prior

    def simulate(self, rng: np.random.Generator) -> tuple[Any, Truth, float]:
        spec = self.simulate_with or self.spec
        data, truth = spec.preset.simulate(self.design, rng, self.truth)
        return data, truth, total_count(data, spec)

    def fit(self, data: Any, seed: int, name: str) -> xr.DataTree:
        return fit(data, self.spec, self.sampler, seed, name)

    def log_likelihood(self, fit: xr.DataTree, truth: Truth) -> Array:
        return self.spec.preset.log_likelihood(fit, truth)
