"""rho(t) = sum of coefficients times B-splines, of which the first coefficient is rho(0)."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.kernels.op import Tensor, as_data
from epitide.parts.parameters import parameter, sizes
from epitide.parts.priors import Gamma
from epitide.parts.processes.cubics import cubics, nodes
from epitide.parts.processes.spline.basis import basis

TERMS = 4


def curve(
    first: Tensor,
    dims: tuple[str, str],
    prefix: str,
    *,
    first_knot: int,
    spacing: int,
    coefficient: Gamma,
) -> Tensor:
    steps, series = sizes(dims)
    splines = basis(first_knot, spacing, steps, nodes(steps))
    pm.modelcontext(None).add_coord(f"{prefix}basis", range(2, splines.shape[1] + 1))
    others = parameter(f"{prefix}coefficient", coefficient, (f"{prefix}basis", dims[1]))
    coefficients = pt.concatenate([first * as_data(np.ones((1, series))), others])
    return cubics(steps, coefficients, series, splines)
