"""What the models are made of. These names work inside any `with pm.Model()`: see docs/pymc.md."""

from typing import TYPE_CHECKING

from epitide.discovery import on_demand

if TYPE_CHECKING:
    from epitide.parts.counts import QuasiPoisson as QuasiPoisson
    from epitide.parts.counts import observe_counts as observe_counts
    from epitide.parts.curves import gaussian_process as gaussian_process
    from epitide.parts.curves import random_walk as random_walk
    from epitide.parts.curves import spline as spline
    from epitide.parts.delays import gamma_delay as gamma_delay
    from epitide.parts.dynamics import convolve as convolve
    from epitide.parts.dynamics import renewal as renewal
    from epitide.parts.dynamics import solve_seir as solve_seir

_HOMES = {
    "QuasiPoisson": "epitide.parts.counts",
    "convolve": "epitide.parts.dynamics",
    "gamma_delay": "epitide.parts.delays",
    "gaussian_process": "epitide.parts.curves",
    "observe_counts": "epitide.parts.counts",
    "random_walk": "epitide.parts.curves",
    "renewal": "epitide.parts.dynamics",
    "solve_seir": "epitide.parts.dynamics",
    "spline": "epitide.parts.curves",
}
__all__ = list(_HOMES)
__getattr__ = on_demand(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
