"""Replicates of any PyMC model, simulated from its own prior."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor
import xarray as xr
from pymc.pytensorf import compile as compile_random
from pymc.pytensorf import extract_obs_data, find_rng_nodes, reseed_rngs

from epitide.checks.replicates import Truth, stored_log_likelihood
from epitide.errors import InputError
from epitide.inference.fit import fit_with_nuts
from epitide.inference.settings import Sampler
from epitide.inference.stock import REPLICATED
from epitide.kernels.environment import standard_settings


class PriorSimulator:
    """The model simulates itself, so this tests its gradient and the sampler, not its equations."""

    log_likelihood = staticmethod(stored_log_likelihood)

    @standard_settings()
    def __init__(self, model: pm.Model, sampler: Sampler, cores: int = 1) -> None:
        _require_generative(model)
        self._sampler, self._cores = sampler, cores
        self._observed = {
            rv.name: pytensor.shared(
                extract_obs_data(model.rvs_to_values[rv]).astype(rv.dtype), REPLICATED
            )
            for rv in model.observed_RVs
        }
        self._model = _observing(model, self._observed)
        drawn = {each.name: each for each in (*model.basic_RVs, *model.deterministics)}
        drawn["log_likelihood"] = sum(
            pm.logp(rv, rv, warn_rvs=False).sum() for rv in model.observed_RVs
        )
        self._names, self._generators = list(drawn), find_rng_nodes([*drawn.values()])
        self._draw = compile_random([], [*drawn.values()], mode="NUMBA")

    def simulate(self, rng: np.random.Generator) -> tuple[Any, Truth, float]:
        reseed_rngs(self._generators, int(rng.integers(2**62)))
        truth = dict(zip(self._names, self._draw(), strict=True))
        data = {name: truth.pop(name) for name in self._observed}
        return data, truth, float(next(iter(data.values())).sum())

    def fit(self, data: Any, seed: int, name: str) -> xr.DataTree:
        for variable, values in data.items():
            self._observed[variable].set_value(values)
        return fit_with_nuts(self._model, self._sampler, seed, name, self._cores)


def _observing(model: pm.Model, observed: dict[str, Any]) -> pm.Model:
    """A copy whose observations can be replaced. PyMC copies no model that has starting values."""
    starts = model.rvs_to_initial_values
    model.rvs_to_initial_values = dict.fromkeys(starts)
    try:
        copy = pm.observe(model, observed)
    finally:
        model.rvs_to_initial_values = starts
    for rv, start in starts.items():
        copy.set_initval(copy[rv.name], start)
    return copy


def _require_generative(model: pm.Model) -> None:
    improper = [rv for rv in model.free_RVs if rv.owner.op.name in ("flat", "half_flat")]
    for each in (*model.potentials, *improper):
        raise InputError(
            f"The model's '{each.name}' is a potential or a flat prior, so data cannot be "
            "simulated from the model. Write it as a proper distribution."
        )
    if not model.observed_RVs:
        raise InputError("The model observes nothing, so it cannot be calibrated. Add its data.")
