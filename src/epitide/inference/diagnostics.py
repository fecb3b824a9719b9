"""Rank-normalised split R-hat and effective sample sizes (Vehtari et al. 2021).

These agree with ArviZ's, but treat thousands of quantities at once, where it loops over them.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import fft, special

from epitide.arrays import Array

_CHUNK = 256  # quantities at a time


@dataclass(frozen=True)
class Mixing:
    """The worst values over all quantities of a posterior."""

    rhat_max: float
    ess_bulk_min: float
    ess_tail_min: float
    slowest: str


def mixing(posterior: xr.Dataset) -> Mixing:
    worst = {}
    for name, values in posterior.items():
        draws = by_quantity(values.to_numpy())
        if not np.isfinite(draws).all():
            return Mixing(np.nan, 0.0, 0.0, str(name))
        draws = draws[np.ptp(draws, axis=(1, 2)) > 0]
        for start in range(0, len(draws), _CHUNK):
            rhat, bulk, tail = summaries(draws[start : start + _CHUNK])
            worst[str(name), start] = (rhat.max(), bulk.min(), tail.min())
    if not worst:  # nothing ever moved
        return Mixing(np.inf, 0.0, 0.0, "all")
    rhat, bulk, tail = np.array(list(worst.values())).T
    return Mixing(
        float(rhat.max()), float(bulk.min()), float(tail.min()), list(worst)[bulk.argmin()][0]
    )


def by_quantity(values: Array) -> Array:
    """From (chain, draw, ...) to (quantity, chain, draw)."""
    return np.moveaxis(values.reshape(*values.shape[:2], -1), -1, 0).astype(float, order="C")


def summaries(draws: Array) -> tuple[Array, Array, Array]:
    """R-hat, bulk ESS and tail ESS of draws shaped (quantity, chain, draw)."""
    half = draws.shape[-1] // 2
    split = np.concatenate([draws[..., :half], draws[..., -half:]], axis=1)
    low, median, high = np.quantile(draws, [0.05, 0.5, 0.95], axis=(1, 2), keepdims=True)
    normal = _normal_scores(split)
    rhat = np.fmax(_rhat(normal), _rhat(_normal_scores(np.abs(split - median))))
    return rhat, _ess(normal), np.minimum(_ess(split <= low), _ess(split <= high))


def ess_bulk(values: Array) -> Array:
    """Of each quantity in draws shaped (chain, draw, ...), flattened."""
    return summaries(by_quantity(values))[1]


def _normal_scores(draws: Array) -> Array:
    flat = draws.reshape(len(draws), -1)
    count, order = flat.shape[1], np.argsort(flat, axis=1)
    ordered, place = np.take_along_axis(flat, order, axis=1), np.arange(count)
    new = np.diff(ordered, axis=1, prepend=np.nan, append=np.nan) != 0
    first = np.maximum.accumulate(np.where(new[:, :-1], place, 0), axis=1)
    last = np.minimum.accumulate(np.where(new[:, 1:], place, count)[:, ::-1], axis=1)[:, ::-1]
    by_rank = special.ndtri((np.arange(2 * count - 1) / 2 + 5 / 8) / (count + 1 / 4))
    scores = np.empty(flat.shape)
    np.put_along_axis(scores, order, by_rank[first + last], axis=1)  # ties share their mean rank
    return scores.reshape(draws.shape)


def _rhat(draws: Array) -> Array:
    length = draws.shape[-1]
    within, between = draws.var(axis=2, ddof=1).mean(axis=1), draws.mean(axis=2).var(axis=1, ddof=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.sqrt((length - 1) / length + between / within)


def _ess(draws: Array) -> Array:
    """By Geyer's initial monotone sequence. A quantity that never varies gets the full count."""
    _, chains, length = draws.shape
    means = draws.mean(axis=2, keepdims=True)
    padded = fft.next_fast_len(2 * length, real=True)
    spectrum = fft.rfft(draws - means, padded)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=1)
    covariance = fft.irfft(power, padded)[:, :length] / length
    total = covariance[:, :1] + means.var(axis=1, ddof=1)
    within = covariance[:, :1] * length / (length - 1)
    correlation = 1 - (within - covariance) / np.where(total > 0, total, 1)
    correlation[:, 0] = 1

    pairs = correlation[:, : (length - 1) // 2 * 2].reshape(len(draws), -1, 2)
    sums = pairs.sum(axis=2)
    used = np.logical_and.accumulate(sums > 0, axis=1)
    used[:, -1] = False
    next_even = pairs[np.arange(len(draws)), used.sum(axis=1), 0].clip(0)
    time = -1 + 2 * (np.minimum.accumulate(sums, axis=1) * used).sum(axis=1) + next_even
    time = np.where(total[:, 0] > 0, np.maximum(time, 1 / np.log10(chains * length)), 1)
    return chains * length / time
