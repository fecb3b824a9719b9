"""Values as a reader wants them."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd


def cell(value: Any, share: bool = False) -> str:
    """Three figures, whole thousands and plain dates. A `share` is given in percent."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if share:
        return f"{100 * number:.3g}%"
    if 100 <= abs(number) < 1e12:
        return f"{number:,.1f}".removesuffix(".0") if abs(number) < 1e4 else f"{number:,.0f}"
    return f"{number:.4g}" if 1 <= abs(number) < 1.1 else f"{number:.3g}"


def brief(value: float, share: bool = False) -> str:
    """For a sentence, where a large number has three figures too."""
    if abs(value) >= 1e6:
        return f"{value / 1e6:.3g} million"
    return cell(float(f"{value:.3g}") if abs(value) >= 1e4 else value, share)


def span(value: float, lower: float, upper: float, share: bool = False) -> str:
    if pd.isna(lower):
        return cell(value, share)
    limits = f"{cell(lower, share)} to {cell(upper, share)}"
    return limits if pd.isna(value) else f"{cell(value, share)} ({limits})"
