import numpy as np
import pytest

from epitide.estimators.growth import gamma_growth_rate, gamma_reproduction_number
from epitide.estimators.prevention import infectivity, stale_r
from epitide.estimators.settings import Gamma, Scenario


def test_exponential_infectiousness_cut_by_screening_is_the_sir_model():
    scenario = Scenario(
        potential=3,
        infectiousness=Gamma(mean=5, sd=5),
        pace_sd=0,
        asymptomatic=1,
        screening_rate=0.3,
        contacts_once_detected=0,
    )
    curve = infectivity(scenario)
    removal = 1 / 5 + 0.3
    assert curve.r == pytest.approx(3 / 5 / removal, rel=1e-3)
    assert curve.mean_generation_time == pytest.approx(1 / removal, rel=1e-3)


def test_the_old_generation_time_pushes_r_away_from_1():
    now, before = (
        infectivity(Scenario(infectiousness=Gamma(mean=mean, sd=3), pace_sd=0, asymptomatic=1))
        for mean in (5, 7)
    )
    rs = [0.7, 1, 1.5]
    expected = [gamma_reproduction_number(gamma_growth_rate(r, 5, 3), 7, 3) for r in rs]
    stale = stale_r(np.array(rs), now, before)
    np.testing.assert_allclose(stale, expected, rtol=1e-3)
    assert stale[0] < 0.7 and stale[2] > 1.5
