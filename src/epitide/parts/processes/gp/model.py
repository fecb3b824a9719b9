"""log rho(t) = log rho(0) + f(t) - f(0), where f is a sum of sines with normal weights."""

import pymc as pm
import pytensor.tensor as pt

from epitide.kernels.linear import along_time
from epitide.kernels.op import Tensor, as_data
from epitide.kernels.weights import standard_weights
from epitide.parts.distributions import GuidedWeights
from epitide.parts.parameters import parameter, sizes, variable
from epitide.parts.priors import HalfNormal
from epitide.parts.processes.cubics import cubics, nodes
from epitide.parts.processes.gp.basis import change_basis, frequencies, log_spectrum
from epitide.parts.processes.gp.start import guide_weights

TERMS = 4


def curve(
    first: Tensor,
    dims: tuple[str, str],
    prefix: str,
    *,
    basis: int,
    boundary: float,
    sd: float,
    length_scale: HalfNormal,
) -> Tensor:
    (steps, series), by_basis = sizes(dims), (f"{prefix}basis", dims[1])
    pm.modelcontext(None).add_coord(by_basis[0], range(1, basis + 1))
    length = parameter(f"{prefix}length_scale", length_scale)
    log_sd = log_spectrum(as_data(sd), length, as_data(frequencies(basis, boundary))) / 2

    guide = {"log_sd": log_sd, "known": as_data(guide_weights(prefix, steps, basis, boundary, sd))}
    coordinates = variable(GuidedWeights, f"{prefix}weight_coordinate", by_basis, **guide)
    weights = pt.exp(log_sd)[:, None] * standard_weights(coordinates, **guide)[0]
    pm.Deterministic(f"{prefix}weight", weights, dims=by_basis)

    change = along_time(change_basis(basis, boundary, nodes(steps) / steps), weights, series)
    return cubics(steps, first * pt.exp(change), series)
