"""The likelihood of counts that are known by a range, against SciPy."""

import numpy as np
import pymc as pm
import pytest
from scipy import optimize, stats

from epitide import InputError, parts

LOWER, UPPER = np.array([[1, 7, 0, np.nan, 1, 200], [4, 7, 9, np.nan, 4, 900]])
MEANS = np.array([2.5, 6, 0.01, 3, 40, 600])
TRUTHS = {
    "poisson": lambda mean, d: stats.poisson(mean),
    "quasi_poisson": lambda mean, d: stats.nbinom(mean / d, 1 / (1 + d)),
    "negative_binomial": lambda mean, d: stats.nbinom(1 / d, 1 / (1 + d * mean)),
}


def model_of(distribution, counts=UPPER):
    with pm.Model(coords={"day": range(6)}) as model:
        logs = pm.Flat("logs", shape=2)
        mean, overdispersion = MEANS * pm.math.exp(logs[0]), pm.math.exp(logs[1])
        parts.observe_counts(
            "y", counts, mean, distribution, overdispersion, dims="day", bounds=(LOWER, UPPER)
        )
    return model


@pytest.mark.parametrize("distribution", TRUTHS)
def test_a_range_has_the_probability_of_all_its_counts(distribution):
    def truth(logs):
        each = TRUTHS[distribution](MEANS * np.exp(logs[0]), np.exp(logs[1]))
        return np.nansum(np.log(each.cdf(UPPER) - each.cdf(LOWER - 1)))

    model, point = model_of(distribution), np.array([0.1, -1.2])
    logp, gradient = model.compile_fn([model.logp(), model.dlogp()], mode="FAST_COMPILE")(
        {"logs": point}
    )
    assert logp == pytest.approx(truth(point), rel=1e-9)
    assert gradient == pytest.approx(optimize.approx_fprime(point, truth, 1e-7), abs=1e-4)


def test_pymc_draws_plain_counts_for_them():
    model = pm.do(model_of("poisson"), {"logs": np.zeros(2)})
    draws = pm.draw(model["y"], 400, random_seed=1)
    assert draws.mean(axis=0)[3:] == pytest.approx([40, 600], rel=0.03)


def test_a_count_outside_its_bounds_is_refused():
    with pytest.raises(InputError, match="outside its bounds"):
        model_of("poisson", UPPER + 1)
