"""Values between knots."""

import numpy as np
from scipy import sparse

from epitide.arrays import Array


def between(knots: Array, days: Array) -> sparse.csr_array:
    """Linear interpolation from the knots to the days, as a matrix. It is flat beyond the ends."""
    place = np.interp(days, knots, np.arange(len(knots)))
    left, rows = np.floor(place).astype(int), np.arange(len(days))
    columns = np.append(left, (left + 1).clip(max=len(knots) - 1))
    weights = np.append(1 - place + left, place - left)
    return sparse.csr_array((weights, (np.tile(rows, 2), columns)), (len(days), len(knots)))
