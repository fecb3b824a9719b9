"""Rho is a sum of clamped cubic B-splines, whose first coefficient is rho(0)."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.arrays import Array
from epitide.kernels.op import Tensor
from epitide.models.seir.settings import Seir
from epitide.parts.parameters import Softplus, given, parameter
from epitide.parts.processes.cubics import cubics, nodes
from epitide.parts.processes.spline import basis as splines

TERMS = 4


def rho(spec: Seir, first: Tensor, guess: Array) -> Tensor:
    weeks, groups = guess.shape
    weights = splines.basis(spec.spline, weeks, np.arange(weeks) + 0.5)[:, 1:] + 1e-9
    start = (weights / weights.sum(axis=0)).T @ guess
    pm.modelcontext(None).add_coord("basis", range(2, len(start) + 2))
    others = parameter(
        "coefficient", spec.spline.coefficient, start, ("basis", "group"), Softplus(knee=0.04)
    )
    coefficients = pt.concatenate([first * given(np.ones((1, groups))), others])
    return cubics(weeks, coefficients, groups, splines.basis(spec.spline, weeks, nodes(weeks)))
