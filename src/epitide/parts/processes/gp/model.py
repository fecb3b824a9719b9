"""log rho(t) = log rho(0) + f(t) - f(0), where f is a sum of sines with normal weights."""

import pymc as pm
import pytensor.tensor as pt

from epitide.kernels.linear import along_time
from epitide.kernels.op import Tensor, as_data
from epitide.parts.parameters import parameter, sizes, variable
from epitide.parts.priors import HalfNormal
from epitide.parts.processes.cubics import cubics, nodes
from epitide.parts.processes.gp.basis import change_basis, frequencies, log_spectrum
from epitide.parts.processes.gp.start import log_units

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
    frequency = frequencies(basis, boundary)[:, None].repeat(series, axis=1)
    log_sd = log_spectrum(as_data(sd), length, as_data(frequency)) / 2

    log_unit = log_units(sd, frequency, log_sd)
    in_units = variable(
        pm.Normal, f"{prefix}weight_coordinate", by_basis, sigma=pt.exp(log_sd - log_unit)
    )
    weights = pm.Deterministic(f"{prefix}weight", in_units * pt.exp(log_unit), dims=by_basis)

    change = along_time(change_basis(basis, boundary, nodes(steps) / steps), weights, series)
    return cubics(steps, first * pt.exp(change), series)
