"""Random infections under the renewal equation, continuous so that NUTS can sample them."""

import numpy as np

from epitide.arrays import Array
from epitide.kernels import renewal
from epitide.kernels.op import Tensor, as_data
from epitide.parts.distributions import InfectionNoise
from epitide.parts.parameters import start_of, variable

_FEWEST_IMPORTS = 1e-6  # keeps a dying epidemic's logarithm finite


def random_infections(
    log_r: Tensor,
    dims: tuple[str, str],
    *,
    generation_time: Array,
    seed: Tensor,
    first_day: Array,
    seed_days: int,
    overdispersion: Tensor,
    imports: float = 0.0,
) -> Tensor:
    """Log-normal infections by (day, region), of mean m and variance m + `overdispersion` m^2.

    From a region's `first_day`, m is its `seed` for `seed_days`. Then it is R times the sum of
    the `imports` and the earlier infections, weighted by the generation time.
    """
    others = [
        seed,
        overdispersion[None],
        as_data(generation_time),
        as_data(first_day, np.int64),
        as_data(first_day + seed_days, np.int64),
        as_data(start_of("infection_noise").guide),
        as_data(max(imports, _FEWEST_IMPORTS)),
    ]
    noise = variable(InfectionNoise, "infection_noise", dims, arguments=[log_r, *others])
    return renewal.stochastic(log_r, noise, *others)[0]
