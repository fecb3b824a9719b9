"""Fitting a family's model to its data, once or to many simulated data sets."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks.replicates import Truth, stored_log_likelihood
from epitide.checks.surprise import prior_distances
from epitide.inference import nuts
from epitide.inference.draws import Draws, Progress
from epitide.inference.fit import fit as fit_and_diagnose
from epitide.inference.settings import Sampler
from epitide.models.families import Family, specification


def fit(
    data: xr.Dataset, spec: Family, sampler: Sampler, seed: int, name: str = "fit", cores: int = 1
) -> xr.DataTree:
    """By NUTS, or by the family's module that the specification names as its `method`."""

    def sample(sampler: Sampler, seed: int, progress: Progress) -> Draws:
        if (method := getattr(spec, "method", "nuts")) != "nuts":
            return spec.part(method).sample(data, spec, sampler, seed, cores, progress)
        draws = nuts.sample(spec.part("model").build(data, spec), sampler, seed, cores, progress)
        if derived := spec.part("derived"):
            posterior = draws.groups["posterior"]
            draws.groups["posterior"] = posterior.assign(derived.derive(posterior, data, spec))
        return draws

    return fit_and_diagnose(sample, data, spec.model_dump_json(), sampler, seed, name)


def distances_from_priors(fit: xr.DataTree) -> pd.DataFrame:
    """Of a family's fit by NUTS."""
    spec = specification(fit)
    model = spec.part("model").build(fit.constant_data.to_dataset(), spec)
    return prior_distances(model, fit.posterior.to_dataset())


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
        simulator = spec.part("simulate")
        values = dict(self.truth) if self.truth else simulator.draw(self.design, spec, rng)
        data, truth = simulator.observe(self.design, spec, values, rng)
        return data, truth, total_count(data, spec)

    def fit(self, data: Any, seed: int, name: str) -> xr.DataTree:
        return fit(data, self.spec, self.sampler, seed, name)

    def log_likelihood(self, fit: xr.DataTree, truth: Truth) -> Array:
        if "log_likelihood" in fit:
            return stored_log_likelihood(fit, truth)
        return self.spec.part("simulate").agreement(fit, truth)
