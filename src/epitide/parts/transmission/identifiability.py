"""Refusing covariates whose effects no data could tell apart."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError


def require_identifiable(values: Array, names: Sequence[str], source: str, hint: str = "") -> None:
    """`values` is shaped (day, region, measure), with NaN outside a region's period."""
    centred = np.nan_to_num(values - np.nanmean(values, axis=0)).reshape(-1, len(names))
    sizes = np.linalg.norm(centred, axis=0)
    for name, size in zip(names, sizes, strict=True):
        if size < 1e-9:
            raise InputError(
                f"{source}: '{name}' never changes within a region in this period, so its effect "
                f"is not identifiable. Leave it out, or choose a period in which it changes.{hint}"
            )
    unit = centred / sizes
    for a, b in combinations(range(len(names)), 2):
        if abs(unit[:, a] @ unit[:, b]) > 1 - 1e-9:
            raise InputError(
                f"{source}: '{names[a]}' and '{names[b]}' always change together, so their effects "
                "are not identifiable. Keep one of them, and read its effect as that of both."
            )
    values, axes = np.linalg.eigh(unit.T @ unit)
    if values[0] < 1e-9:
        tied = ", ".join(
            f"'{name}'" for name, w in zip(names, axes[:, 0], strict=True) if abs(w) > 1e-6
        )
        raise InputError(
            f"{source}: each of {tied} follows from the others, so their effects are not "
            "identifiable. Leave one of them out."
        )
