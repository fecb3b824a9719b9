"""Fitting and calibrating models that are none of the families, and falling back to nutpie."""

import logging

import arviz as az
import numpy as np
import nutpie
import pymc as pm
import pytest
import xarray as xr

import epitide
from epitide.inference.structure import structure
from epitide.parts.parameters import Start, new_model, parameter
from epitide.parts.priors import Normal

Y = np.array([0.3, 1.9, 1.1, 2.4, 0.8])
MEAN, SD = Y.sum() / 6, 6**-0.5  # of the posterior, under a standard normal prior and unit noise


def conjugate():
    with pm.Model(coords={"case": list("abcde")}) as model:
        pm.Normal("y", pm.Normal("mean", initval=0.5), observed=Y, dims="case")
    return model


def assert_is_the_posterior(fit):
    draws = fit.posterior["mean"]
    assert fit.attrs["status"] == "converged"
    assert (float(draws.mean()), float(draws.std())) == pytest.approx((MEAN, SD), abs=0.05)


@pytest.mark.slow
def test_a_users_model_is_fitted_stored_and_calibrated(tmp_path):
    epitide.save_fit(epitide.fit_model(conjugate()), tmp_path / "fit.nc")
    assert_is_the_posterior(fit := epitide.load_fit(tmp_path / "fit.nc"))
    assert float(fit.posterior_predictive["y"].std()) == pytest.approx((1 + SD**2) ** 0.5, rel=0.05)
    assert list(fit.observed_data["case"]) == list("abcde") and az.loo(fit).n_data_points == 5

    tables = epitide.calibrate(conjugate(), 30, warmup=60, draws=100, target_accept=0.8)
    (overview,) = tables["overview"].itertuples()
    assert (overview.replicates, overview.failed, overview.verdict) == (30, 0, "passed")
    ranks = tables["ranks"].query("quantity == 'mean'")
    assert np.corrcoef(ranks.truth, ranks["median"])[0, 1] > 0.7  # so each fit saw its own data


@pytest.mark.slow
def test_a_changed_internal_of_nutpie_costs_a_note_and_not_the_fit(monkeypatch, caplog):
    compiled = nutpie.compile_pymc.CompiledPyMCModel

    def with_a_new_required_field(*, reparameterized_names, **fields):
        return compiled(reparameterized_names=reparameterized_names, **fields)

    monkeypatch.setattr(nutpie.compile_pymc, "CompiledPyMCModel", with_a_new_required_field)
    monkeypatch.setattr(logging.getLogger("epitide"), "propagate", True)
    with new_model(xr.Dataset(), {"mean": Start(0.0)}) as model:
        pm.Normal("y", parameter("mean", Normal(mean=0, sd=1)), observed=Y)
    assert_is_the_posterior(fit := epitide.fit_model(model))
    assert fit.attrs["compiler"] == "nutpie"
    assert "cached compiler does not work" in caplog.text and "reparameterized_names" in caplog.text


def test_models_that_differ_in_code_that_we_cannot_see_share_no_compilation():
    def with_density(logp):
        with pm.Model() as model:
            pm.CustomDist("x", logp=logp)
        return model

    models = [with_density(lambda x: -(x**2)), with_density(lambda x: -abs(x))]
    first, second = map(structure, models)
    assert first.key != second.key and not first.lasting


def test_what_cannot_be_sampled_or_simulated_is_refused():
    with conjugate() as whole:
        pm.Poisson("number", 3)
    with conjugate() as improper:
        pm.Potential("penalty", -(improper["mean"] ** 2))
    with pytest.raises(epitide.InputError, match="'number' is discrete"):
        epitide.fit_model(whole)
    with pytest.raises(epitide.InputError, match="'penalty' is a potential"):
        epitide.calibrate(improper)
    with pytest.raises(epitide.InputError, match="Did you mean 'draws'"):
        epitide.fit_model(conjugate(), draw=5)
