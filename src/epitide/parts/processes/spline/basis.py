"""Clamped cubic B-splines on whole weeks."""

import numpy as np
from scipy.interpolate import BSpline

from epitide.arrays import Array
from epitide.errors import InputError


def knots(first_knot: int, spacing: int, weeks: int) -> Array:
    """Week 0, the first knot, and so on until one reaches the last week; each end four times."""
    if first_knot >= weeks:
        raise InputError(
            f"spline.first_knot is week {first_knot}, outside the {weeks} weeks of the data. "
            "Choose an earlier knot."
        )
    return np.pad(np.append(0.0, np.arange(first_knot, weeks + spacing, spacing)), 3, mode="edge")


def basis(first_knot: int, spacing: int, weeks: int, times: Array) -> Array:
    """Each spline's value at these times, shaped (time, spline)."""
    return BSpline.design_matrix(times, knots(first_knot, spacing, weeks), 3).toarray()
