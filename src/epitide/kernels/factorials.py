"""Logarithms of factorials, from a table and from Stirling's series."""

import numpy as np
from scipy.special import gammaln

from epitide.kernels.cache import inlined
from epitide.kernels.lanes import log, log1p

_TABLE = gammaln(np.arange(4096) + 1.0)


@inlined
def _stirling(x: float) -> tuple[float, float]:
    """What Stirling's formula leaves of log gamma(x), and its derivative; 1e-13 off from 8 up."""
    u = 1 / x
    v = u * u
    value = u * (1 / 12 - v * (1 / 360 - v * (1 / 1260 - v * (1 / 1680 - v / 1188))))
    return value, -v * (1 / 12 - v * (1 / 120 - v * (1 / 252 - v * (1 / 240 - v / 132))))


@inlined
def _eight_factors(x: float) -> tuple[float, float]:
    """x (x + 1) ... (x + 7), and its derivative. The factors pair up as q + 0, 6, 10 and 12."""
    q = x * (x + 7)
    low, high = q * (q + 6), (q + 10) * (q + 12)
    return low * high, ((2 * q + 6) * high + low * (2 * q + 22)) * (2 * x + 7)


@inlined
def log_rising(r: float, y: float) -> tuple[float, float]:
    """log gamma(r + y) - log gamma(r), and its derivative in r. Both are first moved up by 8."""
    small = min(r, 1e30)  # beyond, the products would overflow, and their ratio is 1
    (below, below_slope), (above, above_slope) = _eight_factors(small), _eight_factors(small + y)
    start, end = r + 8, r + 8 + y
    growth, first, last = log1p(y / start), _stirling(start), _stirling(end)
    value = (start - 0.5) * growth + y * (log(end) - 1) + last[0] - first[0] + log(below / above)
    slope = growth + 0.5 * y / start / end + last[1] - first[1]
    return value, slope + (below_slope / below - above_slope / above)


@inlined
def log_factorial(count: int) -> float:
    if count < len(_TABLE):
        return _TABLE[np.uint64(count)]
    x = count + 1.0
    return (x - 0.5) * log(x) - x + 0.5 * np.log(2 * np.pi) + _stirling(x)[0]
