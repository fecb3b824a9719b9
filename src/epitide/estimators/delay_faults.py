"""Pairs of dates that are no delays: mistyped ones, and an unknown date set to the known one.

The delays are fitted as a mixture of a smooth distribution, slips, and a heap at 0 days. A fault
is accepted only if it explains the list far better than any of the distributions does alone.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from epitide.arrays import Array
from epitide.estimators.delay import DISTRIBUTIONS, by_day, minimised

_REACH = 400  # days; any longer delay is as likely a slip as one of this length
_MONTHS = np.array([k for k in range(-12, 13) if k])
_MONTH_SHARES = np.abs(_MONTHS) ** -1.0 / (np.abs(_MONTHS) ** -1.0).sum()
_SLIPS = 0.45, 0.1, 0.45  # shares of a wrong month, of swapped dates, and of anything else
_MOST = np.array([1, 0.1, 0.9])  # shares of real delays, slips and the heap
_EVIDENCE = 4.5  # the gain in log likelihood that a fault needs
_FOR_A_SHIFT = 1  # and that a further parameter needs
_LEAST_HEAP = 0.02
_EM_STEPS = 25


@dataclass(frozen=True)
class Faults:
    mistyped: Array  # of each row
    heap: float = 0.0  # the share of all cases that have the same date twice for no delay's sake


@dataclass(frozen=True)
class _Mixture:
    score: float
    slipped: Array  # of each delay, whether a slip is its likeliest cause
    heap: float
    real_zeros: float  # the most that real delays could explain, as a share of all cases


def shifts_for(days: Array) -> list[int]:
    """Days to add so that no delay is negative: from a skewed distribution to a nearly normal."""
    least = -int(days.min())
    return [least + 1, 2 * least + 4, 4 * least + 30] if least > 0 else [0]


def faults_of(first: Array, second: Array, cases: Array, *, screen: bool = True) -> Faults:
    """A mistyped date may lie after the list's true end, so the second round goes without."""
    found = Faults(np.zeros(len(cases), bool))
    days, latest = (second - first).astype(int).clip(-_REACH, _REACH), np.maximum(first, second)
    end = None
    for _ in range(2 * screen):
        if end == (end := latest[~found.mistyped].max()):
            break
        longest = (end - first).astype(int).clip(-_REACH, _REACH)
        distinct, rows = np.unique([days, longest], axis=1, return_inverse=True)
        best = _explained(distinct[0], distinct[1], np.bincount(rows, cases))
        found = Faults(best.slipped[rows], best.heap)
    return found


def _explained(days: Array, longest: Array, cases: Array) -> _Mixture:
    low, high = np.quantile(days, [0.15, 0.85], weights=cases, method="inverted_cdf")
    margin = 3 * (high - low + 1)
    near = (days >= low - margin) & (days <= high + margin)
    shifts = sorted({0, *shifts_for(days[near])[:2], *shifts_for(days[days > -_REACH / 2])[:1]})

    def best(*, slips: bool, heap: bool) -> _Mixture:
        allowed = _MOST * [True, slips, heap]
        fits = (
            _mixture(days, longest, cases, near, name, shift, allowed)
            for name, shift in product(DISTRIBUTIONS, shifts)
            if slips or shift + days.min() >= 0 or shift == 0
        )
        return max(fits, key=lambda each: each.score)

    heap, found = False, best(slips=True, heap=False)
    if (days == 0).any():
        heaped = best(slips=True, heap=True)
        if heaped.score > found.score + _EVIDENCE and heaped.heap > max(
            heaped.real_zeros, _LEAST_HEAP
        ):
            heap, found = True, heaped
    if found.slipped.any():
        plain = best(slips=False, heap=heap)
        return found if found.score > plain.score + _EVIDENCE else plain
    return found


def _mixture(
    days: Array, longest: Array, cases: Array, near: Array, name: str, shift: int, allowed: Array
) -> _Mixture:
    """The distribution by Nelder and Mead, from the `near` delays; the shares by EM within it."""
    at = days + _REACH

    def causes(logs: Array) -> tuple[Array, Array]:
        law = np.zeros(2 * _REACH + 1)
        size = min(_REACH, max(days[near].max() * 4, longest.max(), days.max()) + 1) + shift
        law[_REACH - shift :][:size] = by_day(name, logs, size)
        real = law[at] * (days <= longest) / law.cumsum()[longest + _REACH].clip(1e-300)
        months = np.pad(law, _REACH)[at[:, None] + _REACH - np.round(30.4 * _MONTHS).astype(int)]
        slip = np.dot(_SLIPS, [months @ _MONTH_SHARES, law[::-1][at], 0 * real + 1 / len(law)])
        each, shares = np.array([real + 1e-300, slip, days == 0]), np.minimum(allowed, 0.03)
        for _ in range(_EM_STEPS if allowed[1:].any() else 1):
            shares[0] = 1 - shares[1:].sum()
            shares = np.minimum(shares * (each @ (cases / (shares @ each))) / cases.sum(), allowed)
        shares[0] = max(1 - shares[1:].sum(), 1e-9)
        return shares[:, None] * each, shares

    def loss(logs: Array) -> float:
        return float(-cases @ np.log(causes(logs)[0].sum(axis=0).clip(1e-300)))

    start = near & (days + shift >= 0) & ((days != 0) | (not allowed[2]))
    start = start if start.any() else near
    best = minimised(loss, (days[start] + shift).clip(0), cases[start], 0.01)
    each, shares = causes(best.x)
    zero, one, two = shares[0] * by_day(name, best.x, shift + 3)[shift:]
    zeros = max(zero, one**2 / (two + 1e-300))  # delays in whole days may be geometric from 0
    return _Mixture(
        -best.fun - _FOR_A_SHIFT * bool(shift), each[1] > each[0] + each[2], shares[2], zeros
    )
