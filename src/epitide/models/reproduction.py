"""Reproduction numbers from the next-generation matrix."""

import numpy as np

from epitide.arrays import Array


def effective_r(
    beta: Array,
    contacts: Array,
    susceptible: Array,
    population: Array,
    infectious_days: float,
    by_infector: bool = False,
) -> Array:
    """The dominant eigenvalue of `beta_a C[a, b] d S_a / N_b`. Group is each array's last axis."""
    owner = beta[..., None, :] if by_infector else beta[..., :, None]
    matrix = owner * contacts * infectious_days * susceptible[..., :, None] / population
    if len(population) == 1:
        return matrix[..., 0, 0]
    return np.abs(np.linalg.eigvals(np.nan_to_num(matrix))).max(axis=-1)
