"""Preconditioners, of many regions and at a kink, and the look for a second mode."""

import numpy as np
import pymc as pm
import pytest

import epitide
from epitide.inference import blocks, laplace
from epitide.kernels.preconditioner import packed, place, placed, pull_back

LABELS = np.array([0, 1, -1, 2, 0, 1, 2, -1, 2, 1, 0])


def arrow_normal():
    rng = np.random.default_rng(0)
    linked = (LABELS[:, None] == LABELS) | (LABELS[:, None] < 0) | (LABELS < 0)
    precision = rng.normal(size=linked.shape) * linked
    precision, mean = 100 * (precision + precision.T + 12 * np.eye(11)), rng.normal(size=11)

    def density(x):
        return -(x - mean) @ precision @ (x - mean) / 2, -precision @ (x - mean)

    return density, mean, precision


def factor_of(found):
    return (laplace.positions(found, np.eye(11)) - laplace.positions(found, np.zeros(11))).T


def test_blocks_whiten_a_normal_whose_regions_meet_only_in_shared_parameters():
    density, mean, precision = arrow_normal()
    found = blocks.at_the_mode(density, np.zeros(11), LABELS, np.zeros(0, int))
    factor = factor_of(found)
    np.testing.assert_allclose(factor.T @ precision @ factor, np.eye(11), atol=1e-3)
    np.testing.assert_allclose(laplace.positions(found, np.zeros(11)), mean, atol=1e-3)
    x, _, tape = place(found, z := np.arange(11.0))
    np.testing.assert_allclose(pull_back(found, x, tape, z), z @ factor, rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(placed(z, packed(found))[0].eval(mode="FAST_COMPILE"), x)


def test_a_kink_at_the_mode_hardly_distorts_the_other_directions():
    def worst_error(seed):
        turn = np.linalg.qr(np.random.default_rng(seed).normal(size=(6, 6))).Q

        def density(x):  # standard normal, but for a peak on one turned axis and a ridge on another
            peak, ridge = turn[0] @ x, 100 * turn[1] @ x
            slope = -x - 3 * np.sign(peak) * turn[0] - 100 * ridge * turn[1]
            return -x @ x / 2 - 3 * abs(peak) - ridge**2 / 2, slope

        none = np.zeros(0, int)
        found = laplace.fit_preconditioner(density, np.full(6, 0.1), none, none, straight=True)
        return np.abs(np.linalg.norm(turn[2:] @ found.outer, axis=1) - 1).max()

    assert np.mean([worst_error(seed) for seed in range(100)]) < 0.1


def test_scales_are_held_at_first_and_freed_by_a_pilot_run():
    density, mean, precision = arrow_normal()
    found = blocks.at_the_mode(density, np.zeros(11), LABELS, np.array([2, 4, 5, 6]))
    assert not laplace.positions(found, np.zeros(11))[[2, 4, 5, 6]].any()
    draws = np.random.default_rng(1).multivariate_normal(mean, np.linalg.inv(precision), 500)
    z = np.linalg.solve(factor_of(found), (draws - laplace.positions(found, np.zeros(11))).T).T
    factor = factor_of(blocks.refined(density, found, z))
    np.testing.assert_allclose(factor.T @ precision @ factor, np.eye(11), atol=1e-3)


@pytest.mark.slow
def test_dispersed_starts_find_a_rival_mode_and_forgive_a_negligible_one():
    with pm.Model() as model:
        x = pm.Normal("x", pm.Data("lean", 0.0), 1, initval=0.5)
        pm.Normal("y", x**2, 0.02, observed=1.0)
    options = {"chains": 2, "warmup": 150, "draws": 1000, "retry": False, "dispersed_starts": 8}
    fit = epitide.fit_model(model, **options)
    assert set(fit.dispersed_starts.outcome.to_numpy()) == {"joined", "rival"}
    assert fit.attrs["rhat_max"] < 1.05 and fit.attrs["status"] == "not converged"
    assert "a dispersed start settled" in fit.attrs["faults"]

    pm.set_data({"lean": 20.0}, model=model)  # now the mode at -1 is exp(40) times less likely
    fit = epitide.fit_model(model, **options)
    assert set(fit.dispersed_starts.outcome.to_numpy()) == {"joined", "poorer"}
    assert fit.attrs["status"] == "converged"
