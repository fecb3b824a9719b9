"""Are ranks uniform? Simultaneous bands on their ECDF (Säilynoja et al. 2022)."""

import numpy as np
from scipy import optimize, stats

from epitide.arrays import Array

RANKS = 100  # a truth ranks from 0 to 99 among 99 draws
POINTS = np.arange(1, 20) / 20  # where the ECDF is compared with the diagonal


def rank(truth: float, draws: Array, rng: np.random.Generator) -> int:
    """Among 99 draws thinned evenly from all chains. Ties are broken at random."""
    thinned = draws[np.linspace(0, len(draws) - 1, RANKS - 1).round().astype(int)]
    return int((thinned < truth).sum() + rng.integers((thinned == truth).sum() + 1))


def counts_below(ranks: Array) -> Array:
    return (np.asarray(ranks)[..., None] < np.round(POINTS * RANKS)).sum(axis=-2)


def p_value(ranks: Array) -> float:
    """The exact chance that uniform ranks stray as far, at any point, as these do."""
    return _chance_of_leaving(len(ranks), _extremeness(ranks))


def band(replicates: int, level: float) -> tuple[Array, Array]:
    """The counts that uniform ranks stay within, at all points, with a chance of `1 - level`."""
    inside = _inside(replicates, _threshold(replicates, level))
    return inside.argmax(axis=1), replicates - inside[:, ::-1].argmax(axis=1)


def detectable(replicates: int, level: float, power: float = 0.8) -> tuple[float, float]:
    """The smallest faults of a normal posterior that a test at `level` finds with this power.

    They are a bias, in posterior sds, and the factor by which the posterior is too narrow.
    """
    z = np.random.default_rng(0).standard_normal((200, replicates))
    lower, upper = band(replicates, level)

    def found(errors: Array) -> bool:
        counts = counts_below(stats.norm.cdf(errors) * RANKS)
        return bool(((counts < lower) | (counts > upper)).any(axis=1).mean() >= power)

    sizes = np.geomspace(0.02, 50, 120)
    bias = next((size for size in sizes if found(z + size)), np.inf)
    return bias, next((1 + size for size in sizes if found(z * (1 + size))), np.inf)


def _tails(replicates: int, counts: Array) -> Array:
    law = stats.binom(replicates, POINTS[:, None])
    return np.minimum(law.cdf(counts), law.sf(counts - 1))


def _extremeness(ranks: Array) -> float:
    return float(_tails(len(ranks), counts_below(ranks)[:, None]).min())


def _inside(replicates: int, extremeness: float) -> Array:
    return _tails(replicates, np.arange(replicates + 1)) > extremeness * (1 + 1e-9)


def _chance_of_leaving(replicates: int, extremeness: float) -> float:
    """Uniform counts are independent Poisson ones, given their total: follow those bin by bin."""
    counts, bins = np.arange(replicates + 1), len(POINTS) + 1
    step, staying, left = stats.poisson.pmf(counts, replicates / bins), 1.0 * (counts == 0), 0.0
    for point, inside in zip(POINTS, _inside(replicates, extremeness), strict=True):
        staying = np.convolve(staying, step)[: replicates + 1]
        rest = stats.poisson.pmf(replicates - counts, replicates * (1 - point))
        left, staying = left + (staying * rest)[~inside].sum(), staying * inside
    return min(1.0, left / stats.poisson.pmf(replicates, replicates))


def _threshold(replicates: int, level: float) -> float:
    def excess(log_extremeness: float) -> float:
        return _chance_of_leaving(replicates, np.exp(log_extremeness)) - level

    return float(np.exp(optimize.bisect(excess, np.log(level / 100), 0, xtol=0.01) - 0.01))
