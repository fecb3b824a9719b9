"""How far are continuous infections from the slides' negative binomial counts?

Both models are fitted to one short series of low counts. The discrete one is sampled as on the
slides, by PyMC's adaptive Metropolis-within-Gibbs steps, and shares no kernel with the other.
"""

from typing import Any

import numpy as np
import pandas as pd
import pymc as pm
import xarray as xr
from scipy import linalg

from epitide.arrays import Array
from epitide.checks.replicates import Once, afresh
from epitide.checks.summaries import pooled
from epitide.inference.diagnostics import mixing
from epitide.inference.settings import Sampler
from epitide.inference.store import CONVERGED, NOT_CONVERGED
from epitide.kernels.environment import standard_settings
from epitide.models.fitting import fit
from epitide.models.hierarchical.preset import Preset
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.preset import with_values
from epitide.workflow.claims.inputs import Inputs

_CHAINS = 2
_COMPARED = ("r0", "effect", "reporting", "seed")


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    data, spec = low_count_example(task["days"], np.random.default_rng(inputs.seed))
    return compare(data, spec, Sampler(**task["sampler"]), task["sweeps"], inputs.seed, inputs.once)


def low_count_example(days: int, rng: np.random.Generator) -> tuple[xr.Dataset, Hierarchical]:
    """A few infections a day, one measure from half way, and cases of a well-known share."""
    stream = {"cases": {"column": "cases", "counts": "daily", "delay": "onset_to_report"}}
    priors = {
        "r0": {"mean": 1.5, "sd": 0.5},
        "seed": {"shape": 8, "rate": 2},
        "reporting": {"a": 60, "b": 40},
    }
    spec = Hierarchical.model_validate(
        {"streams": stream, "measures": ["measure"], "priors": priors}
    )
    by_day, ones = ("date", "region"), np.ones((days, 1))
    design = xr.Dataset(
        {
            "cases": (by_day, ones),
            "start": ("region", [0]),
            "population": ("region", [1e6]),
            "in_force": ((*by_day, "measure"), 1.0 * (np.arange(days) >= days // 2)[:, None, None]),
            "period_of_day": (by_day, np.zeros((days, 1), int)),
            "reported_share": (by_day, ones),
            "generation_time": ("generation_lag", [0, 0.2, 0.3, 0.3, 0.2]),
            "incubation": ("incubation_lag", [0.3, 0.4, 0.3]),
            "cases_delay": (("cases_weekday", "cases_lag"), [[0.5, 0.5]]),
        },
        {
            "date": pd.date_range("2020-03-02", periods=days),
            "region": ["simulated"],
            "measure": ["measure"],
            "period": [1],
        },
    )
    truth = {
        "r0": [1.5],
        "effect": [0.3],
        "seed": [4],
        "reporting": [[0.6]],
        "infections_xi": 0.1,
        "cases_xi": 0.1,
    }
    model = Preset(spec).compose(design, whole=True)
    return with_values(design, *model.replicate(rng, truth))[0], spec


def compare(
    data: xr.Dataset,
    spec: Hierarchical,
    sampler: Sampler,
    sweeps: int,
    seed: int,
    once: Once = afresh,
) -> pd.DataFrame:
    """Means and sds under both models, for the parameters and for infections."""
    name = "continuous infections"
    fitted = once(name, lambda: fit(data, spec, sampler, seed, name))
    with standard_settings():
        discrete = _sample_discrete(data, spec, sweeps, seed)
    mixed, limit = mixing(discrete), sampler.criteria
    sound = mixed.rhat_max <= limit.rhat and mixed.ess_bulk_min >= limit.ess_bulk
    status = CONVERGED if sound and fitted.attrs["status"] == CONVERGED else NOT_CONVERGED

    def quantities(posterior: xr.Dataset) -> dict[str, Array]:
        infections = pooled(posterior["infections"]).reshape(-1, data.sizes["date"])
        named = {name: pooled(posterior[name]).ravel() for name in _COMPARED}
        days = range(3, data.sizes["date"], 7)
        return (
            named
            | {"total_infections": infections.sum(axis=1)}
            | {f"infections[{day + 1}]": infections[:, day] for day in days}
        )

    both = quantities(discrete), quantities(fitted.posterior.to_dataset())
    rows = [
        (name, *(f(each[name]) for f in (np.mean, np.std) for each in both)) for name in both[0]
    ]
    table = pd.DataFrame(
        rows,
        columns=["quantity", "discrete_mean", "continuous_mean", "discrete_sd", "continuous_sd"],
    )
    gap = (table.continuous_mean - table.discrete_mean) / table.discrete_sd
    return table.assign(gap_in_sds=gap, discrete_ess=mixed.ess_bulk_min, status=status)


def _sample_discrete(data: xr.Dataset, spec: Hierarchical, sweeps: int, seed: int) -> xr.Dataset:
    days, priors, cases = data.sizes["date"], spec.priors, data.cases.to_numpy()[:, 0]

    def delay(weights: Array) -> Array:
        return linalg.toeplitz(np.pad(weights, (0, days))[:days], np.zeros(days))

    spread = delay(data.generation_time.to_numpy())
    reported = delay(np.convolve(data.incubation, data.cases_delay[0]))
    with pm.Model() as model:
        r0 = pm.TruncatedNormal("r0", priors.r0.mean, priors.r0.sd, lower=0)
        effect = pm.Normal("effect", priors.effect.mean, priors.effect.sd)
        seeds = pm.Gamma("seed", priors.seed.shape, priors.seed.rate)
        reporting = pm.Beta("reporting", priors.reporting.a, priors.reporting.b)
        size = pm.HalfNormal("xi", priors.noise.sd, shape=2) ** -2
        infections = pm.DiscreteUniform(
            "infections", 0, 10**6, shape=days, initval=cases.astype(int) + 2
        )
        r = r0 * pm.math.exp(-effect * data.in_force.to_numpy().ravel())
        mean = pm.math.where(
            np.arange(days) < spec.seed_days, seeds, r * (spread @ infections) + 1e-6
        )
        pm.Potential("renewal", pm.logp(pm.NegativeBinomial.dist(mean, size[0]), infections))
        pm.NegativeBinomial(
            "cases", reporting * (reported @ infections) + 1e-9, size[1], observed=cases
        )
        steps = [
            pm.Metropolis([infections]),
            pm.Metropolis([v for v in model.free_RVs if v is not infections], blocked=True),
        ]
        trace = pm.sample(
            sweeps, tune=sweeps // 10, step=steps, chains=_CHAINS, cores=1, random_seed=seed,
            quiet=True, compute_convergence_checks=False,
        )  # fmt: skip
    return trace.posterior.to_dataset()
