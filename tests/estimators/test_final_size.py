import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epitide.errors import InputError
from epitide.estimators.final_size import estimate_from_final_size, final_size, r0_from_attack_rate
from epitide.estimators.reproduction import critical_coverage, current_r
from epitide.estimators.simulators.final_size import simulate_final_sizes


def test_exercises_14_to_16():
    assert estimate_from_final_size(200, 1000).r0 == pytest.approx(1.11572, abs=5e-6)
    estimate = estimate_from_final_size(200, 1000, immune=0.5, efficacy=0.9)
    assert (estimate.r0, estimate.critical_coverage) == pytest.approx((2.55413, 0.67609), abs=5e-6)


@pytest.mark.parametrize(
    ("infected", "population", "cv", "errors"),
    [
        (239, 651, 0, (0.08131, 0.05236)),
        (239, 651, 1, (0.11449, 0.07373)),
        (2390, 6510, 0, (0.02571, 0.01656)),
        (2390, 6510, 1, (0.03621, 0.02332)),
    ],
)
def test_exercises_25_and_26(infected, population, cv, errors):
    estimate = estimate_from_final_size(infected, population, cv=cv)
    assert (estimate.r0, estimate.critical_coverage) == pytest.approx((1.24612, 0.19751), abs=5e-6)
    assert (estimate.r0_se, estimate.critical_coverage_se) == pytest.approx(errors, abs=5e-6)


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-4, 1 - 1e-9), st.floats(0, 0.99))
def test_the_final_size_equation_and_its_inverse_undo_each_other(share, immune):
    assert final_size(r0_from_attack_rate(share, immune), immune) == pytest.approx(share)


def test_vaccinating_the_critical_share_brings_r_to_1():
    assert current_r(4, immune=0.9 * critical_coverage(4, efficacy=0.9)) == pytest.approx(1)
    assert current_r(4, immune=0.5, prevented=0.25) == 1.5
    assert critical_coverage(0.8) == final_size(0.8) == 0
    assert final_size(np.nextafter(1, 2)) == pytest.approx(0)


@pytest.mark.parametrize(("cv", "escape"), [(0, np.exp(-2 / 3)), (1, 3 / 5)])
def test_the_simulator_spares_everyone_as_often_as_theory_says(cv, escape):
    sizes = simulate_final_sizes(2 / 3, 5, 40_000, np.random.default_rng(0), cv=cv)
    assert np.mean(sizes == 0) == pytest.approx(escape, abs=0.01)


@pytest.mark.parametrize(("immune", "cv"), [(0, 0), (0, 1), (0.5, 1)])
def test_standard_errors_match_the_spread_over_simulated_outbreaks(immune, cv):
    sizes = simulate_final_sizes(3.5, 5000, 4000, np.random.default_rng(0), immune=immune, cv=cv)
    estimates = [
        estimate_from_final_size(size, 5000, immune, 0.8, cv) for size in sizes[sizes > 500]
    ]
    assert np.mean([each.r0 for each in estimates]) == pytest.approx(3.5, rel=0.01)
    for name in ("r0", "critical_coverage"):
        spread = np.std([getattr(each, name) for each in estimates])
        stated = np.mean([getattr(each, f"{name}_se") for each in estimates])
        assert stated == pytest.approx(spread, rel=0.06)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((0, 100), "No one"),
        ((100, 100), "Everyone"),
        ((30, 100, 0.7), "Everyone"),
        ((60, 100, 0.5), "More were infected"),
        ((10, 100, 1), "no one to infect"),
        ((10, 100, 30), "immune share is 30"),
        ((10, 100, 0, 0), "efficacy 0"),
        ((10, 100, 0, np.nan), "efficacy is nan"),
        ((10, 100, 0, 1, -1), "variation is -1"),
        ((-1, 100), "infected is -1"),
    ],
)
def test_impossible_outbreaks_are_refused_with_the_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        estimate_from_final_size(*arguments)
