"""The public parts, inside plain PyMC."""

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
import pytest
from designs import slope
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import solve_ivp

from epitide import InputError, parts
from epitide.parts.distributions import GaussianWalk, InfectionNoise, PositiveNormal

BETA, PEOPLE = np.array([0.6, 0.5, 0.2, 0.4]), 1e5
DURATIONS = {"latent_days": 3, "infectious_days": 4}
WEEKS = {"week": range(12), "group": ["young", "old"]}


def value_of(graph):
    return graph.eval(mode="FAST_COMPILE")


def draws_of(graph, count):
    return pm.draw(graph, count, random_seed=1, mode="FAST_COMPILE")


def test_an_epidemic_is_scipys_with_rates_by_the_day():
    def change(_, y, beta):
        flows = [0, beta * y[0] * y[2] / PEOPLE, y[1] / 3, y[2] / 4, 0]
        return -np.diff(flows)

    states = [[PEOPLE - 10, 0, 10, 0]]
    for beta in BETA:
        states.append(
            solve_ivp(change, (0, 7), states[-1], args=(beta,), rtol=1e-10, atol=1e-10).y[:, -1]
        )
    found = parts.solve_seir(BETA, PEOPLE, initial=10, **DURATIONS, solver={"steps": 2000})
    compartments = [found.susceptible, found.exposed, found.infectious, found.removed]
    np.testing.assert_allclose(value_of(pt.stack(compartments, 1)), states[1:], rtol=1e-4)
    np.testing.assert_allclose(value_of(found.incidence), -np.diff(states, axis=0)[:, 0], rtol=1e-4)


def test_groups_that_mix_at_random_add_up_to_one_population():
    whole = parts.solve_seir(BETA, PEOPLE, initial=10, **DURATIONS)
    split = parts.solve_seir(
        np.tile(BETA, (3, 1)).T, [2e4, 3e4, 5e4], initial=[2, 3, 5], **DURATIONS
    )
    np.testing.assert_allclose(value_of(split.removals.sum(axis=1)), value_of(whole.removals))


@pytest.mark.parametrize("method", ["trapezoidal", "bdf"])
def test_the_durations_have_their_gradient(method):
    x = pt.dvector()
    epidemic = parts.solve_seir(
        BETA * x[0], PEOPLE, initial=x[1], latent_days=x[2], infectious_days=x[3],
        solver={"method": method, "tolerance": 1e-10, "max_steps": 5000},
    )  # fmt: skip
    total = pt.log(epidemic.incidence).sum()
    function = pytensor.function([x], [total, pt.grad(total, x)], mode="FAST_COMPILE")
    at = np.array([1.0, 10, 3, 4])
    expected = [slope(lambda y: function(y)[0], at, axis, 1e-2) for axis in np.eye(4)]
    np.testing.assert_allclose(function(at)[1], expected, rtol=1e-4)


def test_infections_grow_by_the_euler_lotka_factor_and_are_delayed_as_by_numpy():
    weights = parts.gamma_delay(5, 2)
    r = np.full(150, 1 / (weights @ 1.05 ** -np.arange(len(weights), dtype=float)))
    infections = parts.renewal(r, weights, seed=3)
    found, delayed = value_of(infections), value_of(parts.convolve(infections, weights))
    assert found[:6].tolist() == [3] * 6 and found[-1] / found[-2] == pytest.approx(1.05)
    np.testing.assert_allclose(delayed, np.convolve(found, weights)[:150])
    assert value_of(parts.renewal(3 * r, weights, seed=3, population=1000)).sum() < 1000


@given(
    shapes=st.sampled_from(
        [((), (), ()), ((4,), (), ()), ((4, 3), (3,), ()), ((4, 3), (4, 3), (3,))]
    ),
    seed=st.integers(0, 99),
)
def test_the_quasi_poisson_is_scipys_negative_binomial_in_any_shape(shapes, seed):
    rng = np.random.default_rng(seed)
    counts, mean, spread = (
        rng.integers(0, 50, shapes[0]),
        *(rng.uniform(1, 20, s) for s in shapes[1:]),
    )
    found = value_of(pm.logp(parts.QuasiPoisson.dist(mean, spread), counts))
    np.testing.assert_allclose(
        found, stats.nbinom.logpmf(counts, mean / spread, 1 / (1 + spread)), strict=True
    )


def test_quasi_poisson_draws_have_the_stated_variance():
    draws = draws_of(parts.QuasiPoisson.dist(30, 4, size=100_000), 1)
    assert (draws.mean(), draws.var()) == pytest.approx((30, 150), rel=0.02)


def test_the_priors_draw_from_their_own_densities():
    cut = stats.truncnorm(-0.5, np.inf, 1, 2)
    assert (
        stats.kstest(draws_of(PositiveNormal.dist(1.0, 2.0, size=5000), 1), cut.cdf).pvalue > 0.01
    )
    assert value_of(pm.logp(PositiveNormal.dist(1.0, 2.0), 0.7)) == pytest.approx(cut.logpdf(0.7))
    paths = draws_of(GaussianWalk.dist(3.0, 2.0, np.tile([0.1, 0.5], 3000), size=(3, 6000)), 1)
    assert (paths[0].mean(), paths[0].std()) == pytest.approx((3, 2), rel=0.03)
    np.testing.assert_allclose(
        np.diff(paths, axis=0).reshape(-1, 2).std(axis=0), [0.1, 0.5], rtol=0.03
    )


def test_simulated_infections_do_not_depend_on_their_guide():
    from epitide.kernels.renewal import stochastic

    def infections(pull):
        guide, log_r = np.stack([np.full((9, 1), 4.0), np.full((9, 1), pull)]), np.zeros((9, 1))
        others = [
            np.array([9.0]),
            np.array([0.1]),
            np.array([0, 0.5, 0.5]),
            np.array([1]),
            np.array([3]),
            guide,
            np.array(0.0),
        ]
        return draws_of(
            stochastic(log_r, InfectionNoise.dist([log_r, *others], size=(9, 1)), *others)[0], 5
        )

    np.testing.assert_allclose(infections(6.0), infections(0.0))


@pytest.mark.parametrize("dims", ["week", ("week", "group")])
def test_each_time_process_starts_where_it_is_told_and_several_share_a_model(dims):
    still, start = pm.HalfNormal.dist(1e-9), pm.LogNormal.dist(np.log(0.4), 1e-9)
    with pm.Model(coords=WEEKS) as model:
        curves = [
            parts.random_walk("walk", start=start, dims=dims, volatility=still),
            parts.spline("spline", start=0.4, dims=dims, coefficient=start),
            parts.gaussian_process("gp", start=0.4, dims=dims, sd=1e-9),
            parts.random_walk("free", start=model["walk_start"], dims=dims),
        ]
    *flat, free = draws_of(curves, 20)
    np.testing.assert_allclose(flat, 0.4, rtol=1e-6)
    assert np.shape(flat)[2:] == ((12,) if dims == "week" else (12, 2))
    assert free[:, 0].std() < 1e-6 < 0.01 < free[:, -1].std()


@pytest.mark.parametrize(
    ("missing", "dims"),
    [((), ("week", "group")), ((11,), ("cases_week", "group")), (((3, 1),), ("cases_cell",))],
)
def test_missing_counts_are_left_out_of_the_likelihood(missing, dims):
    counts, mean = np.arange(24.0).reshape(12, 2), np.linspace(1, 30, 24).reshape(12, 2)
    for place in missing:
        counts[place] = np.nan
    with pm.Model(coords=WEEKS) as model:
        parts.observe_counts("cases", counts, mean, "poisson", dims=("week", "group"))
    assert model.named_vars_to_dims["cases"] == dims and not model.free_RVs
    assert value_of(model.logp()) == pytest.approx(np.nansum(stats.poisson.logpmf(counts, mean)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: parts.solve_seir(BETA, [1e4, 1e4], initial=1, **DURATIONS), r"\(time, 2 groups\)"),
        (lambda: parts.solve_seir(BETA, 0, initial=1, **DURATIONS), "population is 0"),
        (lambda: parts.solve_seir(BETA, 9, initial=[1, 2], **DURATIONS), "initial has the shape"),
        (lambda: parts.renewal(BETA, pt.dvector(), seed=1), "generation_time cannot be estimated"),
        (lambda: parts.renewal(BETA, [0.5, 0.5], seed=1), "weight of 0 for day 0"),
        (lambda: parts.random_walk("x", start=1, dims="day"), "coords: week, group"),
        (lambda: parts.random_walk("x", start=1, dims="week", volatility=0.1), "must be a prior"),
        (
            lambda: parts.observe_counts("x", [0.5] * 12, np.ones(12), "poisson", dims="week"),
            "0.5 is not a count",
        ),
        (
            lambda: parts.observe_counts("x", [1] * 11, np.ones(12), "poisson", dims="week"),
            "same shape",
        ),
    ],
)
def test_a_misuse_is_refused_before_it_reaches_a_kernel(call, message):
    with pm.Model(coords=WEEKS), pytest.raises(InputError, match=message):
        call()
