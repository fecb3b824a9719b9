import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from epitide.errors import InputError
from epitide.estimators.early_growth import fit_growth, two_point_growth
from epitide.estimators.growth import (
    gamma_growth_rate,
    gamma_reproduction_number,
    growth_rate,
    reproduction_number,
)

quick = settings(derandomize=True, deadline=None, max_examples=60)


def test_the_gamma_formula_equals_the_integral():
    density = stats.gamma((6.5 / 4) ** 2, scale=4**2 / 6.5).pdf
    integral, _ = integrate.quad(lambda s: np.exp(-0.2 * s) * density(s), 0, np.inf)
    assert gamma_reproduction_number(0.2, 6.5, 4) == pytest.approx(1 / integral)
    assert gamma_reproduction_number(0.2, 5, 0) == pytest.approx(np.e)


def test_fibonacci_numbers_grow_by_the_golden_ratio():
    assert np.exp(growth_rate(2, [0, 0.5, 0.5])) == pytest.approx((1 + 5**0.5) / 2)


@quick
@given(st.floats(0.2, 30), st.floats(1, 30), st.just(0) | st.floats(1e-6, 1.5))
def test_the_gamma_formulas_undo_each_other(r, mean, cv):
    growth = gamma_growth_rate(r, mean, cv * mean)
    assert gamma_reproduction_number(growth, mean, cv * mean) == pytest.approx(r)


@quick
@given(st.floats(1e-6, 1e4), st.lists(st.integers(0, 1000), min_size=1, max_size=40).filter(any))
def test_the_discrete_formulas_undo_each_other(r, weights):
    weights = np.array([0, *weights]) / sum(weights)
    assert reproduction_number(growth_rate(r, weights), weights) == pytest.approx(r)


def test_growth_rates_keep_their_shape_and_their_gaps():
    rates = growth_rate(np.array([[0, 1], [np.nan, 4]]), [0, 0, 1])
    np.testing.assert_allclose(rates, [[-np.inf, 0], [np.nan, np.log(2)]])


def test_same_day_infections_are_allowed_until_they_sustain_themselves():
    assert growth_rate(1.5, [0.5, 0.5]) == pytest.approx(np.log(3))
    with pytest.raises(InputError, match="day 0"):
        growth_rate(2, [0.5, 0.5])


def test_the_two_point_rule_starts_above_the_threshold_not_at_it():
    assert two_point_growth([5, 5, 10, 20, 40], above=10, days=2) == (2, pytest.approx(np.log(2)))
    with pytest.raises(InputError, match="does not pass 20"):
        two_point_growth([5, 5, 10, 20, 40], above=20, days=2)


def test_totals_over_unequal_periods_with_a_gap_give_the_daily_rate():
    first, last = np.array([0, 7, 8, 11, 18]), np.array([6, 7, 10, 17, 24])
    totals = np.add.reduceat(10 * np.exp(0.2 * np.arange(25)), first)
    growth = fit_growth(np.where(first == 11, np.nan, totals), first, last)
    assert growth.rate == pytest.approx(0.2)
    np.testing.assert_allclose(growth.fitted, totals)


def test_the_regression_equals_statsmodels_at_the_same_overdispersion():
    from scipy.optimize import brentq
    from statsmodels.genmod.api import GLM, families

    counts = np.array([3, 1, 9, 4, 20, 8, 31, 70, 25, 110, 64, 260])
    design = np.vander(np.arange(12), 2)

    def fit(alpha):
        return GLM(counts, design, families.NegativeBinomial(alpha=alpha)).fit(
            use_t=True, tol=1e-12
        )

    reference = fit(brentq(lambda alpha: fit(alpha).pearson_chi2 - 10, 0.01, 5))
    growth = fit_growth(counts)
    assert (growth.lower, growth.upper) == pytest.approx(reference.conf_int()[0], rel=1e-4)


def test_the_interval_covers_under_overdispersion():
    mean = 5 * np.exp(0.2 * np.arange(20))
    series = np.random.default_rng(0).negative_binomial(5, 5 / (5 + mean), (200, 20))
    assert 0.91 < np.mean([fit.lower < 0.2 < fit.upper for fit in map(fit_growth, series)]) < 0.99


@settings(quick, max_examples=30)
@given(
    st.lists(st.sampled_from([0, 0, 1, 2, 50, 10**7]), min_size=3, max_size=30).filter(
        lambda counts: np.count_nonzero(counts) > 1
    )
)
@example([0, 0, 0, 1, 0, 50])
@example([1, 0, 0, 0, 10**7])
def test_reversing_any_series_reverses_its_growth(counts):
    forwards, backwards = fit_growth(counts), fit_growth(counts[::-1])
    assert np.isfinite(forwards.upper)
    assert forwards.upper == pytest.approx(-backwards.lower, rel=1e-3, abs=1e-5)
