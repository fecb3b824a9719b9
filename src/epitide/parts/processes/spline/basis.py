"""Clamped cubic B-splines on whole weeks."""

import numpy as np
from epitide.parts.processes.spline.settings import Spline
from scipy.interpolate import BSpline

from epitide.arrays import Array


def knots(spec: Spline, weeks: int) -> Array:
    """Week 0, the first knot, and so on until one reaches the last week; each end four times."""
    inner = np.arange(spec.first_knot, weeks + spec.spacing, spec.spacing)
    return np.pad(np.append(0.0, inner), 3, mode="edge")


def basis(spec: Spline, weeks: int, times: Array) -> Array:
    """Each spline's value at these times, shaped (time, spline)."""
    return BSpline.design_matrix(times, knots(spec, weeks), 3).toarray()
