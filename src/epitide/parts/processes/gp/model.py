"""log rho(t) = log rho(0) + f(t) - f(0), where f is a Hilbert-space approximate Gaussian process.

The basis and the spectral density are those of `pm.gp.HSGP` with an exponentiated quadratic
kernel, written out so that the basis size and the boundary are run-time values.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from epitide.parts.processes.gp.settings import GaussianProcess
from pymc.logprob.transforms import Transform

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.kernels.linear import along_time
from epitide.kernels.op import Tensor
from epitide.models.seir.settings import Seir
from epitide.parts.parameters import Softplus, coordinates, given, normal_density, parameter, report
from epitide.parts.processes.cubics import cubics, nodes

TERMS = 4
_START_LENGTH = 0.3
_UNSEEN = 5.5  # frequency times length scale


class _SquaredScale(Transform):
    """Nearly the square of the length scale, in which each weight's log sd is linear."""

    name, ndim_supp, role = "squared", 0, "scale"
    _UNIT, _KNEE = 2 * _START_LENGTH**2, 0.1  # so that a step is a relative change at the start

    def forward(self, value: Tensor, *_: Tensor) -> Tensor:
        return self._KNEE * Softplus(self._KNEE).forward(value**2 / self._UNIT)

    def backward(self, value: Tensor, *_: Tensor) -> Tensor:
        return pt.sqrt(self._UNIT * self._KNEE * pt.softplus(value / self._KNEE))

    def log_jac_det(self, value: Tensor, *_: Tensor) -> Tensor:
        return (
            np.log(self._UNIT / 2) - pt.softplus(-value / self._KNEE) - pt.log(self.backward(value))
        )


def rho(spec: Seir, first: Tensor, guess: Array) -> Tensor:
    (weeks, groups), gp = guess.shape, spec.gp
    if gp.boundary <= 1:
        raise InputError(
            f"gp.boundary is {gp.boundary}, so the basis does not cover the data. Set it above 1."
        )
    pm.modelcontext(None).add_coord("basis", range(1, gp.basis + 1))
    length = parameter("length_scale", gp.length_scale, _START_LENGTH, transform=_SquaredScale())
    frequency = frequencies(gp)[:, None]
    log_sd = log_spectrum(given(gp.sd), length, given(frequency)) / 2

    # Weights are centred. Only those too small for any data to see are standardised, because
    # their sd moves by many orders of magnitude with the length scale.
    usual = log_spectrum(gp.sd, _START_LENGTH, frequency) / 2
    unseen = frequency * _START_LENGTH > _UNSEEN
    log_unit = given(np.where(unseen, 0, usual)) + given(unseen) * log_sd
    start = _rough_weights(
        change_basis(gp, (np.arange(weeks) + 0.5) / weeks) * np.exp(usual.T), guess
    )
    coordinate = coordinates("weight_coordinate", start, ("basis", "group"))
    pm.Potential("weight_density", normal_density(coordinate, pt.exp(log_sd - log_unit)))
    weights = report("weight", coordinate * pt.exp(log_unit), "basis", "group")

    change = along_time(change_basis(gp, nodes(weeks) / weeks), weights, groups)
    return cubics(weeks, first * pt.exp(change), groups)


def frequencies(gp: GaussianProcess) -> Array:
    return np.pi * np.arange(1, gp.basis + 1) / (2 * gp.boundary)


def change_basis(gp: GaussianProcess, shares: Array) -> Array:
    """Each basis function's change since time 0, at these shares of the period."""
    scaled = 2 * np.append(0, shares) - 1
    values = np.sin(np.outer(scaled + gp.boundary, frequencies(gp))) / np.sqrt(gp.boundary)
    return values[1:] - values[0]


def log_spectrum(sd: Tensor, length: Tensor, frequency: Tensor) -> Tensor:
    return np.log(sd**2 * np.sqrt(2 * np.pi) * length) - (length * frequency) ** 2 / 2


def _rough_weights(basis: Array, guess: Array) -> Array:
    """A ridge regression of the guessed change in log rho."""
    ridge = basis.T @ basis + 0.01 * np.eye(basis.shape[1])
    return np.linalg.solve(ridge, basis.T @ np.log(guess / guess[0]))
