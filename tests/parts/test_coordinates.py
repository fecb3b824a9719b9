"""Changes of coordinates, against finite differences."""

import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest

from epitide.parts.coordinates import LinearGrowth, LinearGrowthOrCollapse

GUESS = -3.0


def there_and_back(coordinates, log_beta, power):
    """The coordinate of each value, the value again, its slope, and the stated log Jacobian."""
    value, guide = pt.dvector(), (pt.as_tensor(GUESS), pt.as_tensor(np.float64(power)))
    place = coordinates.forward(value, *guide)
    step = 1e-6 * (1 + abs(place))
    down, back, up = (coordinates.backward(place + k * step, *guide) for k in (-1, 0, 1))
    outputs = [place, back, (up - down) / (2 * step), coordinates.log_jac_det(place, *guide)]
    return pytensor.function([value], outputs, mode="FAST_COMPILE")(log_beta)


@pytest.mark.parametrize("coordinates", [LinearGrowth(), LinearGrowthOrCollapse()])
@pytest.mark.parametrize("power", [0.01, 0.5])
def test_growth_coordinates_invert_and_have_their_jacobian(coordinates, power):
    log_beta = GUESS + np.linspace(-8, 8, 17)
    place, back, slope, log_jacobian = there_and_back(coordinates, log_beta, power)
    assert place[8] == pytest.approx(0, abs=1e-5)
    np.testing.assert_allclose(back, log_beta, atol=1e-5)
    np.testing.assert_allclose(np.exp(log_jacobian), slope, rtol=1e-4)


def test_a_collapse_of_transmission_is_not_stretched():
    place, *_ = there_and_back(LinearGrowthOrCollapse(), GUESS - np.array([20.0, 40, 60]), 0.5)
    np.testing.assert_allclose(np.diff(place), -10, rtol=1e-3)
