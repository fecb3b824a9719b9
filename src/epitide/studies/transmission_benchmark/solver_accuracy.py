"""Was a solver accurate enough? Reweight its draws to a reference solve (Timonen et al. 2023)."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.criteria import RELIABLE_K, smoothed_weights
from epitide.checks.summaries import pooled
from epitide.inference.compilers import compiled
from epitide.models.families import specification
from epitide.models.seir import model as seir
from epitide.models.seir.settings import Seir

_NEGLIGIBLE = 0.01  # log ratios within this sd are all but equal weights, whatever their tail


def solver_accuracy(fit: xr.DataTree, tolerance: float) -> pd.DataFrame:
    """Pareto k of the weights, and the largest shift in rho's mean, in posterior sds."""
    spec, data = specification(fit, Seir), fit.constant_data.to_dataset()
    reference = spec.updated(solver={"method": "rk45", "tolerance": tolerance, "max_steps": 2000})
    used, exact = (
        compiled(seir.build(data, each), fit.attrs.get("compiler", "cached"))
        for each in (spec, reference)
    )
    ratios = np.array([exact(x)[0] - used(x)[0] for x in pooled(fit.sample_stats["position"])])
    log_weights, (pareto_k,) = smoothed_weights(ratios[:, None])
    rho = pooled(fit.posterior["rho"]).reshape(len(ratios), -1)
    shift = (np.exp(log_weights[:, 0]) @ rho - rho.mean(axis=0)) / rho.std(axis=0)
    row = {
        "log_ratio_sd": ratios.std(),
        "pareto_k": pareto_k,
        "largest_shift_in_sds": np.abs(shift).max(),
        "reweighting_reliable": bool(ratios.std() < _NEGLIGIBLE or pareto_k < RELIABLE_K),
    }
    return pd.DataFrame([row])
