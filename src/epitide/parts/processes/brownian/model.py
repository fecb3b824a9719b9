"""log rho(t + 1) ~ Normal(log rho(t), volatility), with a volatility for each series."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.kernels.op import Tensor, as_data
from epitide.parts.parameters import parameter, sizes
from epitide.parts.priors import HalfNormal
from epitide.parts.walks import walk_from

TERMS = 1


def curve(first: Tensor, dims: tuple[str, str], prefix: str, *, volatility: HalfNormal) -> Tensor:
    model, (steps, series) = pm.modelcontext(None), sizes(dims)
    later, walks = f"{prefix}later_week", f"{prefix}walk"
    model.add_coords({later: range(2, steps + 1), walks: model.coords[dims[1]]})
    sd = parameter(f"{prefix}volatility", volatility, walks)
    origin = pt.log(first) + as_data(np.zeros(series))
    path = walk_from(f"{prefix}log_path", origin, sd, sd, (later, dims[1]))
    return pt.exp(pt.concatenate([origin[None], path]))[:, None, :]
