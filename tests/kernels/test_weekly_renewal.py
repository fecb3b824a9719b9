import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest
from designs import slope
from hypothesis import given
from hypothesis import strategies as st

from epitide.kernels import weekly_renewal

WEIGHTS = np.array([0, 0.2, 0.5, 0.3])


def setting(days, regions, seed):
    rng, weeks = np.random.default_rng(seed), -(-days // 7)
    start, lasts = rng.integers(0, 5, regions), np.arange(days)[::-7][::-1]
    gain = 0.4 * (lasts[:, None] - 6 >= start + 3)
    parameters = [
        rng.normal(0, 0.2, (weeks, regions)),
        rng.uniform(0, 1, (weeks, regions)),
        rng.normal(0.3, 0.1, (days, regions)),
        rng.uniform(5, 20, regions),
    ]
    return parameters, [WEIGHTS, start, start + 3, np.full(regions, 3000.0), gain], lasts


@given(days=st.integers(8, 60), regions=st.integers(1, 10))
def test_surprises_give_the_infections_of_a_plain_loop_in_any_coordinates(days, regions):
    (surprises, lasting, log_r, seed), data, lasts = setting(days, regions, days)
    expected = np.zeros((days, regions))
    for m, start in enumerate(data[1]):
        level = np.append(0, np.cumsum(lasting[:, m] * surprises[:, m])[:-1])
        r = np.exp(log_r[:, m] + np.interp(np.arange(days), lasts, level + surprises[:, m]))
        expected[start : start + 3, m] = seed[m]
        for t in range(start + 3, days):
            past, left = WEIGHTS[1:] @ expected[t - 3 : t, m][::-1], 3000 - expected[:, m].sum()
            expected[t, m] = left * (1 - np.exp(-r[t] * past / 3000))
    others = [pt.as_tensor(each) for each in (lasting, log_r, seed, *data)]
    course = weekly_renewal.course_of(pt.as_tensor(surprises), *others)
    infections, _, again = weekly_renewal.infections(course, *others)
    found = pytensor.function([], [infections, again], mode=pytensor.compile.Mode("py", None))()
    np.testing.assert_allclose(found[0], expected, rtol=1e-4, atol=1e-4)
    np.testing.assert_allclose(found[1], surprises, atol=1e-9)


def test_its_adjoint_matches_finite_differences():
    values, data, _ = setting(45, 3, 0)
    values[0], rng = values[0] + 4 * data[-1], np.random.default_rng(1)
    inputs = [pt.tensor(shape=(None,) * each.ndim) for each in values]
    results = weekly_renewal.infections(*inputs, *data)
    total = sum(
        (pt.sin(1 + each / size)).sum() for each, size in zip(results, (99, 1, 1), strict=True)
    )
    both = pytensor.function(inputs, [total, *pt.grad(total, inputs)], mode="FAST_COMPILE")
    for place, gradient in enumerate(both(*values)[1:]):
        direction = rng.standard_normal(gradient.shape)

        def along(x, place=place):
            return both(*values[:place], x, *values[place + 1 :])[0]

        assert (gradient * direction).sum() == pytest.approx(slope(along, values[place], direction))
