"""What a process for the SEIR model's relative transmission, rho, is given and what it returns.

A process is a module with `rho(spec, first, guess)`. `first` is rho(0), and `guess` a rough
rho by week and group. The result is a polynomial
in the time u within each week, shaped (week, power of u, group).
"""

from typing import Any

import numpy as np
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels.linear import linear
from epitide.kernels.op import Tensor

_NODES = np.linspace(0, 1, 4)


def nodes(weeks: int) -> Array:
    """Times at thirds of a week, from 0 to `weeks`. Four of them fix a week's cubic."""
    return np.arange(3 * weeks + 1) / 3


def cubics(weeks: int, values: Tensor, groups: int, to_nodes: Any = None) -> Tensor:
    """The weekly cubics through `to_nodes @ values`, or through `values` at the nodes."""
    own_nodes = (3 * np.arange(weeks)[:, None] + np.arange(4)).ravel()
    through = np.linalg.inv(np.vander(_NODES, increasing=True))
    matrix = sparse.kron(sparse.eye_array(weeks), through)
    matrix = matrix @ sparse.eye_array(3 * weeks + 1).tocsr()[own_nodes]
    if to_nodes is not None:
        matrix = matrix @ sparse.csr_array(to_nodes)
    return linear(sparse.kron(matrix, sparse.eye_array(groups)), values, (weeks, 4, groups))
