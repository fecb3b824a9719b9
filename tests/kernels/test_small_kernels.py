import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest
from designs import slope
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats

from epitide.kernels import counts, renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear
from epitide.kernels.walk import guided_walk, log_density
from epitide.kernels.weights import standard_weights

RNG = np.random.default_rng(0)
WEIGHTS, START, SEEDED = np.array([0, 0.2, 0.5, 0.3]), np.array([0, 3]), np.array([4, 6])


def value_of(graph):
    return graph.eval(mode="FAST_COMPILE")


@given(
    count=st.one_of(st.integers(0, 30), st.integers(0, 10**6)),
    mean=st.floats(1e-4, 1e6),
    spread=st.floats(1e-3, 100),
)
def test_count_probabilities_match_scipy(count, mean, spread):
    expected = {
        counts.POISSON: stats.poisson.logpmf(count, mean),
        counts.LINEAR: stats.nbinom.logpmf(count, mean / spread, 1 / (1 + spread)),
        counts.QUADRATIC: stats.nbinom.logpmf(count, 1 / spread, 1 / (1 + spread * mean)),
    }
    for family, truth in expected.items():
        found = counts.log_probability(
            np.array([[count]]), np.array([[mean]]), np.array([spread]), np.array([[family]])
        )
        assert value_of(found).item() == pytest.approx(truth, rel=1e-8, abs=1e-6)


def test_a_negative_count_is_impossible_and_a_negative_mean_keeps_its_slope():
    mean = pt.matrix()
    density = counts.log_probability(np.array([[-1], [2]]), mean, np.array([1.0]), np.array([[1]]))
    values, slopes = pytensor.function(
        [mean], [density, pt.grad(density.sum(), mean)], mode="FAST_COMPILE"
    )([[5], [-1e-10]])
    assert values[0] == -np.inf
    assert np.isfinite(values[1]) and slopes[1] > 0


@given(days=st.integers(1, 140), lags=st.integers(1, 150), columns=st.integers(1, 4))
def test_convolution_matches_numpy(days, lags, columns):
    series, weights = RNG.random((days, columns)), RNG.random(lags)
    expected = np.column_stack([np.convolve(column, weights)[:days] for column in series.T])
    np.testing.assert_allclose(value_of(convolve(series, weights)), expected)
    varying = np.tile(weights[:, None, None], (1, days, columns))
    np.testing.assert_allclose(value_of(convolve(series, varying)), expected)


@given(rows=st.integers(1, 9), columns=st.integers(1, 9), filled=st.floats(0, 1))
def test_a_sparse_map_matches_the_dense_product(rows, columns, filled):
    matrix, x = sparse.random(rows, columns, filled, rng=0), np.arange(1.0, columns + 1)
    np.testing.assert_allclose(value_of(linear(matrix, x, (rows,))), matrix.toarray() @ x)


def test_deterministic_infections_grow_by_the_euler_lotka_factor():
    r = np.full((80, 2), 1 / (WEIGHTS @ 1.1 ** -np.arange(4.0)))
    infections = value_of(
        renewal.deterministic(r, np.ones(2), WEIGHTS, START, SEEDED, np.full(2, 1e30))
    )
    np.testing.assert_allclose(infections[-1] / infections[-2], 1.1)
    assert infections[:7, 1].tolist()[:6] == [0, 0, 0, 1, 1, 1]


@given(days=st.integers(1, 40), lags=st.integers(2, 50), regions=st.integers(1, 20))
def test_deterministic_infections_match_a_plain_loop(days, lags, regions):
    r, seed, weights = _positive(days, regions), _positive(regions), RNG.random(lags) / lags
    start, people = RNG.integers(0, 4, regions), np.full(regions, 500.0)
    expected = np.zeros((days, regions))
    for day in range(days):
        past = sum(weights[lag] * expected[day - lag] for lag in range(1, min(lags, day + 1)))
        grown = (1 - expected.sum(axis=0) / people) * r[day] * past
        expected[day] = np.where(day < start + 2, seed * (day >= start), grown)
    found = renewal.deterministic(r, seed, weights, start, start + 2, people)
    np.testing.assert_allclose(value_of(found), expected)


@pytest.mark.parametrize("pull", [0.0, 4.0])
def test_random_infections_have_the_log_normal_density_whatever_the_guide(pull):
    def run(noise):
        guide = np.stack([np.full((12, 1), 2.0), np.full((12, 1), pull)])
        data = (WEIGHTS, np.array([0]), np.array([3]), guide, np.array(0.0))
        graphs = renewal.stochastic(
            np.full((12, 1), 0.1), noise[:, None], np.array([6.0]), np.array([0.05]), *data
        )
        return [value_of(each)[:, 0] for each in graphs]

    noise = RNG.standard_normal(12)
    infections, density = run(noise)
    mean = np.where(np.arange(12) < 3, 6, np.exp(0.1) * np.convolve(infections, WEIGHTS)[:12])
    variance = np.log(1 + (mean + 0.05 * mean**2) / mean**2)
    expected = stats.lognorm.logpdf(
        infections, np.sqrt(variance), scale=mean * np.exp(-variance / 2)
    )
    jacobian = np.array([slope(lambda z: run(z)[0], noise, axis) for axis in np.eye(12)])
    assert density.sum() == pytest.approx(expected.sum() + np.linalg.slogdet(jacobian).logabsdet)


def test_the_guided_walk_reports_its_jacobian_and_has_a_random_walks_density():
    def run(noise):
        guide = np.stack([np.linspace(0, 1, 9), np.full(9, 7.0)])
        return [
            value_of(each) for each in guided_walk(noise, np.array([0.1]), np.array(1.5), *guide)
        ]

    noise = RNG.standard_normal(9)
    path, log_jacobian = run(noise)
    expected = stats.norm.logpdf(np.diff(path, prepend=0), scale=[1.5, *[0.1] * 8]).sum()
    jacobian = np.array([slope(lambda z: run(z)[0], noise, axis) for axis in np.eye(9)])
    assert log_jacobian.sum() == pytest.approx(np.linalg.slogdet(jacobian).logabsdet)
    density = log_density(path, np.zeros(1), np.array([1.5]), np.array([0.1]))
    assert value_of(density).sum() == pytest.approx(expected)


def _positive(*shape):
    return RNG.uniform(0.5, 2, shape)


_COUNTS, _GUIDE = RNG.integers(0, 60, (12, 2)), _positive(2, 12, 2)
_MATRIX, _VARYING = sparse.random(6, 24, 0.3, rng=RNG), _positive(5, 12, 2)
_KNOWN = np.cov(_positive(6, 9))
KERNELS = {
    **{
        f"counts_{family}_{len(spread)}": (
            lambda m, d, family=family: counts.log_probability(
                _COUNTS, 9 * m, d, np.array([[family]])
            ),
            [(12, 2), spread],
        )
        for family in (counts.POISSON, counts.LINEAR, counts.QUADRATIC)
        for spread in ((1,), (12, 2))
    },
    "convolution": (lambda x: convolve(x, np.linspace(0, 1, 11)), [(12, 2)]),
    "fitted_delay": (lambda x, w: convolve(x, w**2), [(12, 2), (15,)]),
    "walk_density": (log_density, [(9, 3), (1,), (3,), (3,)]),
    "one_walks_density": (log_density, [(9,), (1,), (1,), (1,)]),
    "long_convolution": (lambda x: convolve(x, np.linspace(0, 1, 45)), [(75, 3)]),
    "varying_convolution": (lambda x: convolve(x, _VARYING), [(12, 2)]),
    "linear": (lambda x: linear(_MATRIX, x, (3, 2)), [(12, 2)]),
    "deterministic": (
        lambda r, seed: renewal.deterministic(r, seed, WEIGHTS, START, SEEDED, np.full(2, 80.0)),
        [(12, 2), (2,)],
    ),
    "many_regions": (
        lambda r, seed: renewal.deterministic(
            r, seed, WEIGHTS, np.tile(START, 9), np.tile(SEEDED, 9), np.full(18, 80.0)
        ),
        [(12, 18), (18,)],
    ),
    "stochastic": (
        lambda *each: pt.stack(
            renewal.stochastic(*each, WEIGHTS, START, SEEDED, _GUIDE, np.array(0.1))
        ),
        [(12, 2), (12, 2), (2,), (1,)],
    ),
    "weights": (
        lambda *each: pt.stack(standard_weights(*each, _KNOWN)),
        [(6, 2), (6,)],
    ),
    "walk": (
        lambda *each: pt.stack(guided_walk(*each, np.array(1.5), *_GUIDE[..., 0])),
        [(12,), (1,)],
    ),
}


@pytest.mark.parametrize("name", KERNELS)
def test_each_adjoint_matches_finite_differences(name):
    kernel, shapes = KERNELS[name]
    inputs, values = (
        [pt.tensor(shape=(None,) * len(s)) for s in shapes],
        [_positive(*s) for s in shapes],
    )
    total = pt.log1p(kernel(*inputs) ** 2).sum()
    function = pytensor.function(inputs, [total, *pt.grad(total, inputs)], mode="FAST_COMPILE")
    for index, gradient in enumerate(function(*values)[1:]):
        direction = RNG.standard_normal(gradient.shape)

        def moved(value, index=index):
            return function(*values[:index], value, *values[index + 1 :])[0]

        assert np.sum(gradient * direction) == pytest.approx(
            slope(moved, values[index], direction), rel=1e-6, abs=1e-9
        )
