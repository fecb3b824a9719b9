"""The kernels' own logarithms, factorials and binomial numbers, against NumPy and SciPy."""

import numba
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import special, stats

from epitide.kernels import factorials, lanes
from epitide.kernels.binomial import binomial


@numba.njit
def logs(x):
    return lanes.log(x), lanes.log1p(x)


@numba.njit
def rising(r, y):
    return factorials.log_rising(r, float(y)), factorials.log_factorial(y)


@numba.njit
def binomials(rng, n, p, size):
    return [binomial(rng, n, p) for _ in range(size)]


@given(st.one_of(st.floats(1e-300, 1e300), st.floats(0.1, 3)))
@example(1 + 1e-12)
@example(np.sqrt(0.5))
def test_logarithms_are_accurate_to_the_last_places(x):
    np.testing.assert_allclose(logs(x), [np.log(x), np.log1p(x)], rtol=2e-15)


@pytest.mark.parametrize("x", [0.0, -1.0, np.inf, np.nan])
def test_a_logarithm_out_of_range_is_nan(x):
    assert np.isnan(logs(x)[0])


@given(r=st.one_of(st.floats(1e-8, 10), st.floats(10, 1e12)), y=st.integers(0, 9000))
def test_a_rising_factorial_is_the_product_of_its_factors(r, y):
    (value, slope), factorial = rising(r, y)
    factors = r + np.arange(y)
    assert value == pytest.approx(np.log(factors).sum(), rel=1e-11, abs=1e-11)
    assert slope == pytest.approx(np.sum(1 / factors), rel=1e-9, abs=1e-12)
    assert factorial == pytest.approx(special.gammaln(y + 1), rel=1e-14)


@pytest.mark.parametrize(
    ("n", "p"),
    [(1, 0.5), (7, 0.9), (23, 0.5), (25, 0.5), (10**6, 1e-5), (400, 0.031), (50_000, 0.7)],
)
def test_binomial_numbers_have_the_binomial_distribution(n, p):
    drawn, law = np.array(binomials(np.random.default_rng(n), n, p, 200_000)), stats.binom(n, p)
    edges = np.unique(law.ppf([1e-4, 1e-3, *np.linspace(0.01, 0.99, 40), 0.999, 0.9999]))
    edges = edges[edges < n]
    counted = np.bincount(np.searchsorted(edges, drawn), minlength=len(edges) + 1)
    expected = len(drawn) * np.diff([0, *law.cdf(edges), 1])
    assert stats.chisquare(counted, expected).pvalue > 1e-3


@pytest.mark.parametrize(("n", "p", "only"), [(0, 0.3, 0), (90, 0.0, 0), (90, 1.0, 90)])
def test_a_certain_binomial_has_one_value(n, p, only):
    assert set(binomials(np.random.default_rng(0), n, p, 100)) == {only}
