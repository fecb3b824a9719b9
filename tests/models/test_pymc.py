"""Every family with PyMC's, nutpie's and ArviZ's own tools, under their default settings."""

import subprocess
import sys

import arviz as az
import cloudpickle
import numpy as np
import nutpie
import pymc as pm
import pytensor
import pytest
from designs import CASES, assembled, built, near_start, tables

import epitide
from epitide.inference.cached.density import CachedDensity
from epitide.models import families

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error:Numba will use object mode")]

ONE_OF_EACH = ["seir_spline", "seeiir", "renewal", "flaxman", "hierarchical", "nowcast", "monitor"]
ONE_OF_EACH += ["hierarchical_extended", "nowcast_adaptive"]
# Their kernels are compiled for the others, so all but their sampling is interpreted, to save time.
SHARE_KERNELS = ["seeiir", "flaxman", "hierarchical", "hierarchical_extended", "nowcast_adaptive"]


def wanted(name):
    source, spec, _ = CASES[name]
    return {key: each for key, each in tables(source).items() if key in spec.preset.layouts}


def cached(name):
    _, spec, view = CASES[name]
    return CachedDensity(built(assembled(wanted(name), spec, **view), spec))


def public(name, **changes):
    _, spec, view = CASES[name]
    settings = spec.model_dump(exclude={"family"})
    return epitide.build_model(spec.family, wanted(name), **{"view": view, **settings, **changes})


def test_no_family_is_left_out():
    assert {CASES[name][1].family for name in ONE_OF_EACH} == set(families.names())


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_a_family_works_with_each_stock_tool(name, monkeypatch):
    model, ours = public(name), cached(name)
    assert type(model) is pm.Model
    assert all(rv.name in model.named_vars_to_dims for rv in model.basic_RVs if rv.ndim)
    np.testing.assert_allclose(
        np.hstack([*map(np.ravel, model.initial_point().values())]), ours.start, atol=1e-8
    )

    compiled, compile_model = [], nutpie.compile_pymc_model

    def keep(*arguments, **options):  # `pm.sample` calls it, and one compilation can serve both
        compiled.append(compile_model(*arguments, **options))
        return compiled[0]

    monkeypatch.setattr(nutpie, "compile_pymc_model", keep)
    quick = {"compile_kwargs": {"mode": "FAST_COMPILE"}} if name in SHARE_KERNELS else {}
    shallow = {"max_treedepth": 4}
    with model:
        # A chain so briefly tuned can stick, and LOO refuses a top fifth of draws that are equal.
        fit = pm.sample(100, tune=60, chains=2, random_seed=1, quiet=True, nuts=shallow)
        pm.compute_log_likelihood(fit, progressbar=False, **quick)
        prior = pm.sample_prior_predictive(20, random_seed=1, **quick).prior_predictive
        predicted = pm.sample_posterior_predictive(
            fit, progressbar=False, **quick
        ).posterior_predictive
    value, gradient = compiled[0].logp_func(x := near_start(ours))
    assert value == pytest.approx(ours(x)[0], rel=1e-10)
    np.testing.assert_allclose(gradient, ours(x)[1], rtol=1e-6, atol=1e-6)

    with pytensor.config.change_flags(cxx=""):  # or g++ compiles an Op for each shape
        graph = pm.model_to_graphviz(model).source
    for rv in model.observed_RVs:
        assert np.isfinite(az.loo(fit, var_name=rv.name).elpd)
        for draws in (prior[rv.name], predicted[rv.name]):
            assert draws.shape[2:] == fit.observed_data[rv.name].shape
            assert draws.min() >= 0 and draws.std("draw").max() > 0
        assert rv.name in graph


@pytest.mark.parametrize(
    "name", ["seir_brownian", "seir_gp", "seir_logistic_gp", "seeiir_exchangeable"]
)
def test_the_other_time_processes_can_be_simulated(name):
    curve = "rho" if name.startswith("seir") else "beta"
    draws = pm.draw(public(name)[curve], 30, random_seed=1, mode="FAST_COMPILE")
    assert (draws.std(axis=0) > 0).all() and np.median(draws) > 0


def test_a_pickled_model_finds_its_solver_in_another_process():
    model = public("seir_spline")
    program = (
        "import sys, cloudpickle; model = cloudpickle.load(sys.stdin.buffer); "
        "print(model.compile_logp(mode='FAST_COMPILE')(model.initial_point()))"
    )
    said = subprocess.check_output([sys.executable, "-c", program], input=cloudpickle.dumps(model))
    ours = cached("seir_spline")
    assert float(said) == pytest.approx(ours(ours.start)[0])


def test_a_public_model_is_fitted_by_the_cached_compiler_and_predicts_its_horizon(tmp_path):
    model = public("seir_spline", view={"end": "2020-09-07", "horizon": 28})
    epitide.save_fit(
        epitide.fit_model(model, chains=2, warmup=90, draws=100, retry=False), tmp_path / "fit.nc"
    )
    fit = epitide.load_fit(tmp_path / "fit.nc")
    assert fit.attrs["compiler"] == "cached"
    assert fit.posterior_predictive.sizes["date"] == 33
    assert az.loo(fit, var_name="cases").n_data_points == 29


@pytest.mark.parametrize(
    ("family", "change", "message"),
    [
        ("sier", {}, "Did you mean 'seir'"),
        ("seir", {"proces": "gp"}, "Did you mean 'process'"),
        ("seir", {"process": "splin"}, "Did you mean 'spline'"),
        ("seir", {"view": {"regions": ["x"]}}, "seir has no use for it"),
        ("seeiir", {}, "reads no 'cases'"),
        ("renewal", {"method": "exact"}, "no PyMC model"),
    ],
)
def test_a_faulty_call_is_refused(family, change, message):
    data = {name: tables("geneva")[name] for name in ("cases", "population", "contacts")}
    with pytest.raises(epitide.InputError, match=message):
        epitide.build_model(family, data, **change)
