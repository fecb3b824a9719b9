import numpy as np
import pytensor.tensor as pt
from pymc.logprob.transforms import Transform

from epitide.arrays import Array
from epitide.kernels.op import Tensor, as_data
from epitide.parts.coordinates import Softplus
from epitide.parts.parameters import Start, Starts
from epitide.parts.processes.gp.basis import change_basis, frequencies, log_spectrum

_START_LENGTH = 0.3
_UNSEEN = 5.5  # frequency times length scale


def starts(guess: Array, *, basis: int, boundary: float, sd: float, **_: object) -> Starts:
    """The weights start at a ridge regression of the guessed change in log rho."""
    units = np.exp(log_spectrum(sd, _START_LENGTH, frequencies(basis, boundary)) / 2)
    design = change_basis(basis, boundary, (np.arange(len(guess)) + 0.5) / len(guess)) * units
    ridge = design.T @ design + 0.01 * np.eye(basis)
    return {
        "length_scale": Start(_START_LENGTH, SquaredScale()),
        "weight_coordinate": Start(np.linalg.solve(ridge, design.T @ np.log(guess / guess[0]))),
    }


def log_units(sd: float, frequency: Array, log_sd: Tensor) -> Tensor:
    """Weights are centred, and measured in their usual sd.

    Only those too small for any data to see are standardised, because their sd moves by many
    orders of magnitude with the length scale.
    """
    unseen = frequency * _START_LENGTH > _UNSEEN
    usual = log_spectrum(sd, _START_LENGTH, frequency) / 2
    return as_data(np.where(unseen, 0, usual)) + as_data(unseen) * log_sd


class SquaredScale(Transform):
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
