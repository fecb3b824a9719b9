"""Binomial random numbers with little set-up, for a sampler whose every draw has a new n and p.

Small means are drawn by inversion, and the rest by Hörmann's (1993) transformed rejection, BTRS.
"""

import numpy as np

from epitide.kernels.cache import borrowing, inlined
from epitide.kernels.factorials import log_factorial

_SMALL_MEAN = 12  # below it inversion is the faster; rejection is valid from 10


@borrowing
def binomial(rng: np.random.Generator, n: int, p: float) -> int:
    rarer = min(p, 1 - p)
    k = _by_inversion(rng, n, rarer) if n * rarer < _SMALL_MEAN else _by_rejection(rng, n, rarer)
    return k if p <= 0.5 else n - k


@inlined
def _by_inversion(rng: np.random.Generator, n: int, p: float) -> int:
    odds, mass, left, k = p / (1 - p), np.exp(n * np.log1p(-p)), rng.random(), 0
    while left > mass > 0 and k < n:
        left, k = left - mass, k + 1
        mass *= odds * (n - k + 1) / k
    return k


@inlined
def _by_rejection(rng: np.random.Generator, n: int, p: float) -> int:
    k = _proposal(rng, n, p)  # apart, or the compiler would prepare the full test for every draw
    while k < 0:
        k = _proposal(rng, n, p)
    return k


@inlined
def _proposal(rng: np.random.Generator, n: int, p: float) -> int:
    """A draw, or -1 if it is rejected."""
    sd = np.sqrt(n * p * (1 - p))
    b = 1.15 + 2.53 * sd
    a = 0.0248 * b + 0.01 * p - 0.0873
    u, v = rng.random() - 0.5, rng.random()
    edge = 0.5 - abs(u)
    place = (2 * a / edge + b) * u + n * p + 0.5
    if not 0 <= place < n + 1:
        return -1
    k, mode = int(place), int((n + 1) * p)
    if (edge >= 0.07) & (v * b <= 0.92 * b - 4.2):
        return k
    log_ratio = log_factorial(mode) - log_factorial(k) + (k - mode) * np.log(p / (1 - p))
    log_ratio += log_factorial(n - mode) - log_factorial(n - k)
    return k if np.log(v * (2.83 + 5.1 / b) * sd / (a / edge**2 + b)) <= log_ratio else -1
