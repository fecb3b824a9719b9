import numpy as np

from epitide.arrays import Array
from epitide.parts.coordinates import Softplus
from epitide.parts.parameters import Start, Starts
from epitide.parts.processes.spline.basis import basis


def starts(guess: Array, *, first_knot: int, spacing: int, **_: object) -> Starts:
    """Each coefficient starts at the guess's mean under its spline."""
    weights = basis(first_knot, spacing, len(guess), np.arange(len(guess)) + 0.5)[:, 1:] + 1e-9
    return {"coefficient": Start((weights / weights.sum(axis=0)).T @ guess, Softplus(knee=0.04))}
