"""Rho is constant within a week, and its logarithm is a Gaussian random walk."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.arrays import Array
from epitide.kernels.op import Tensor
from epitide.models.seir.settings import Seir
from epitide.parts.parameters import given
from epitide.parts.walks import free_path, independent

TERMS = 1


def rho(spec: Seir, first: Tensor, guess: Array) -> Tensor:
    model, (weeks, groups) = pm.modelcontext(None), guess.shape
    model.add_coord("later_week", range(2, weeks + 1))
    later = free_path(np.log(guess[1:]), np.ones(weeks - 1), ("later_week", "group"))
    path = pt.concatenate([pt.log(first) + given(np.zeros((1, groups))), later])
    independent(path, weeks, spec.brownian.volatility, list(model.coords["group"]))
    return pt.exp(path)[:, None, :]
