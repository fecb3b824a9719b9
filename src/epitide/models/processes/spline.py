"""Rho is a sum of clamped cubic B-splines, whose first coefficient is rho(0)."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide import splines
from epitide.arrays import Array
from epitide.config.compartmental import Seir
from epitide.kernels.op import Tensor
from epitide.models.parameters import Softplus, given, parameter
from epitide.models.processes.weekly import cubics, nodes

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
