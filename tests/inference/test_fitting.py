import os
import signal
import threading
from pathlib import Path

import arviz as az
import numpy as np
import pytensor.tensor as pt
import pytest
import xarray as xr
from designs import CASES, assembled, built, case, slope, tables
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import signal as filters

from epitide.errors import InputError
from epitide.inference import compilers, laplace
from epitide.inference.cached.density import CachedDensity
from epitide.inference.compact import compact, rounded
from epitide.inference.diagnostics import by_quantity, mixing, summaries
from epitide.inference.likelihood import by_date
from epitide.inference.settings import Sampler
from epitide.inference.store import as_netcdf, load_fit, save_fit
from epitide.kernels.preconditioner import packed, place, placed, pull_back
from epitide.models.families import Family, specification
from epitide.models.fitting import fit

JITTER = 1.1  # nutpie varies each step by up to a tenth
SHORT = Sampler(chains=2, warmup=60, draws=50, target_accept=0.8, retry=False)
VERSION_1 = Path(__file__).with_name("format_1.nc")
GROUPS = {
    *("posterior", "sample_stats", "log_likelihood", "log_prior", "posterior_predictive"),
    *("observed_data", "constant_data"),
}


@pytest.mark.parametrize("memory", [-0.3, 0, 0.9])
def test_diagnostics_match_arviz(memory):
    draws = filters.lfilter(
        [1], [1, -memory], np.random.default_rng(0).standard_normal((4, 500, 3)), axis=1
    )
    draws[0, :, 1] += 0.5
    draws[..., 2] = draws[..., 2].round()
    data = xr.Dataset({"x": (("chain", "draw", "k"), draws)})
    expected = az.rhat(data).x, az.ess(data).x, az.ess(data, method="tail", prob=(0.05, 0.95)).x
    for ours, theirs, tolerance in zip(
        summaries(by_quantity(draws)), expected, (1e-6, 0.01, 0.01), strict=True
    ):
        np.testing.assert_allclose(ours, theirs, rtol=tolerance)


def test_draws_that_are_not_finite_or_never_move_do_not_converge():
    for value in (np.nan, 1.0):
        assert (
            not mixing(xr.Dataset({"x": (("chain", "draw"), np.full((2, 50), value))})).rhat_max
            <= 1.05
        )


@pytest.mark.parametrize("name", [pytest.param("seir_brownian", marks=pytest.mark.slow), "seeiir"])
def test_a_preconditioner_reports_its_own_jacobian_and_gradient(name):
    density, rng = CachedDensity(built(*case(name))), np.random.default_rng(0)
    preconditioner = laplace.fit_preconditioner(
        density, density.start, density.scales, density.kinked
    )
    size = len(density.start)
    preconditioner = laplace.refined(
        preconditioner, rng.normal(0.2, 1.3, (200, size)), rng.normal(size=(200, size))
    )
    assert len(preconditioner.modes) and len(preconditioner.bends)

    def unexplained(z):
        jacobian = np.array(
            [slope(lambda y: place(preconditioner, y)[0], z, axis) for axis in np.eye(size)]
        )
        return np.linalg.slogdet(jacobian).logabsdet - place(preconditioner, z)[1]

    def value(z):
        x, log_jacobian, _ = place(preconditioner, z)
        return density(x)[0] + log_jacobian

    first, second, direction = rng.standard_normal((3, size))
    assert unexplained(first) == pytest.approx(unexplained(second), abs=1e-4)
    x, _, tape = place(preconditioner, first)
    assert pull_back(preconditioner, x, tape, density(x)[1]) @ direction == pytest.approx(
        slope(value, first, direction), rel=1e-5
    )

    moved, log_jacobian = placed(z := pt.dvector(), packed(preconditioner))
    in_a_graph = pt.grad(moved @ direction + log_jacobian, z).eval({z: first}, mode="FAST_COMPILE")
    np.testing.assert_allclose(moved.eval({z: first}, mode="FAST_COMPILE"), x)
    np.testing.assert_allclose(in_a_graph, pull_back(preconditioner, x, tape, direction), atol=1e-9)


@pytest.mark.slow
def test_a_preconditioner_hardly_depends_on_where_the_search_for_the_mode_starts():
    density = CachedDensity(built(*case("seeiir")))

    def strongest_response(seed):
        start = density.start.copy()
        start += 0.1 * np.random.default_rng(seed).normal(size=len(start))
        start[density.scales] += 2.5  # a volatile walk, whose ridges curve most
        found = laplace.fit_preconditioner(density, start, density.scales, density.kinked)
        return np.abs(found.response).max()

    responses = [strongest_response(seed) for seed in range(10)]
    assert max(responses) < 2 * min(responses)


def test_a_fit_depends_on_its_seed_but_not_on_the_cores_or_the_fits_before_it(monkeypatch):
    monkeypatch.setattr(compilers, "_faults", {})  # as in a new process
    one, two, other = (
        fit(*case("seir_spline"), SHORT, seed, cores=cores)
        for seed, cores in [(1, 1), (1, 2), (2, 1)]
    )
    xr.testing.assert_equal(one.posterior, two.posterior)
    assert one.attrs["gradients"] == two.attrs["gradients"]
    assert not one.posterior.equals(other.posterior)


def test_a_fit_that_misses_the_criteria_is_retried_once_and_then_labelled():
    fitted = fit(*case("seir_spline"), SHORT.updated(retry=True, criteria={"ess_bulk": 10**6}), 1)
    assert (fitted.attrs["attempts"], fitted.attrs["status"]) == (2, "not converged")
    assert "bulk ESS" in fitted.attrs["faults"]


def test_a_retry_for_divergences_at_least_halves_the_step():
    reckless = SHORT.updated(target_accept=0.1, criteria={"divergences": 0})
    first, retried = (
        fit(*case("seir_spline"), reckless.updated(retry=retry), 1) for retry in (False, True)
    )
    assert first.attrs["divergences"] and retried.attrs["attempts"] == 2
    assert (
        retried.sample_stats.step_size.max() <= JITTER * first.sample_stats.step_size.median() / 2
    )


def test_no_step_is_longer_than_the_largest():
    fitted = fit(*case("seir_spline"), SHORT.updated(largest_step=0.05), 1)
    assert 0.04 < fitted.sample_stats.step_size.max() <= JITTER * 0.05


@pytest.mark.parametrize("limit", [1e-6, 2])
def test_reaching_the_time_limit_is_recorded(limit, tmp_path):
    save_fit(
        fit(*case("seir_spline"), SHORT.updated(thin=10**5, time_limit=limit, retry=True), 1),
        tmp_path / "fit.nc",
    )
    stored = load_fit(tmp_path / "fit.nc")
    assert stored.attrs["status"] == "timed out"
    assert np.isfinite(stored.posterior.rho).all()


def test_an_interrupt_never_passes_for_a_finished_fit():
    fit(*case("seir_spline"), SHORT, 1)  # compiled, so that the interrupt meets the sampler
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
    threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        fit(*case("seir_spline"), SHORT.updated(thin=10**5, time_limit=60), 1)


def test_a_fit_of_format_1_opens_whole():
    stored = load_fit(VERSION_1)
    assert {"posterior", "sample_stats", "observed_data", "log_likelihood", "constant_data"} <= set(
        stored.children
    )
    assert specification(stored, Family).process == "spline"
    assert {"seed", "data_checksum", "versions", "cpu_seconds"} <= set(stored.attrs)


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_a_fit_of_format_1_with_missing_counts_loses_only_their_constant_likelihood():
    path = VERSION_1.with_name("format_1_with_gaps.nc")
    raw, stored = xr.load_datatree(path, engine="h5netcdf"), load_fit(path)
    for group in set(raw.children) - {"log_likelihood"}:
        xr.testing.assert_identical(stored[group].to_dataset(), raw[group].to_dataset())
    cells, seen = stored.log_likelihood["reports"], raw.observed_data["reports"].notnull()
    labelled = raw.log_likelihood["reports"].sel(date=cells.reports_date, delay=cells.reports_delay)
    np.testing.assert_array_equal(cells, labelled)
    assert az.loo(stored).n_data_points == seen.sum() < seen.size
    np.testing.assert_allclose(by_date(stored), raw.log_likelihood["reports"].sum("delay"))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_arviz_gives_the_loo_of_a_fit_with_gaps_and_a_hidden_survey():
    spec, gappy = CASES["seir_three_groups"][1], tables("simulated_stratified")
    gappy["cases"]["count"] = gappy["cases"]["count"].mask(gappy["cases"].index.isin([4, 50]))
    fitted = fit(assembled(gappy, spec, hidden_surveys=[2]), spec, SHORT, 1)
    points = [az.loo(fitted, var_name=name).n_data_points for name in ("cases", "positives")]
    assert points == [133, 3] and fitted.posterior_predictive["cases"].shape[2:] == (45, 3)


def test_a_compact_fit_of_format_2_opens_whole():
    stored = load_fit(VERSION_1.with_name("format_2.nc"))
    assert set(stored.children) == GROUPS and stored.posterior.sizes["draw"] == 10
    assert specification(stored, Family).longest_delay == 3
    seen = stored.observed_data["reports"].notnull()
    assert by_date(stored).shape == (2, 10, 14) and seen.sum() < seen.size
    assert stored.log_likelihood["reports"].shape == (2, 10, seen.sum())


def test_the_regions_of_an_rt_of_format_2_open_whole():
    regions = load_fit(VERSION_1.with_name("format_2_regions.nc")).children.values()
    assert [each.attrs["name"] for each in regions] == ["Bern", "Zürich"]
    for each in regions:
        assert set(each.children) == GROUPS and specification(each, Family).family == "monitor"
        assert each.posterior.date[-1] == np.datetime64("2024-01-28")


@pytest.mark.parametrize("path", sorted(VERSION_1.parent.glob("*.nc")), ids=lambda path: path.stem)
def test_a_stored_fit_is_stored_again_unchanged_and_always_as_the_same_bytes(path, tmp_path):
    stored = load_fit(path)
    stored.attrs |= {"empty": "", "names": ["a", "é"], "sizes": np.arange(3)}
    save_fit(stored, again := tmp_path / "again.nc")
    xr.testing.assert_identical(load_fit(again), stored)
    assert again.read_bytes() == as_netcdf(stored)


def test_one_flipped_bit_in_a_fit_that_is_stored_today_is_noticed(tmp_path):
    stored = load_fit(VERSION_1)
    content = bytearray(as_netcdf(stored))
    content[content.index(stored.posterior.r0.to_numpy().tobytes())] ^= 1
    (tmp_path / "fit.nc").write_bytes(content)
    with pytest.raises(InputError, match="this fit is damaged"):
        load_fit(tmp_path / "fit.nc")


@given(arrays(float, (2, 5, 3), elements=st.floats(-1e100, 1e100) | st.just(-np.inf)))
def test_rounding_moves_no_draw_by_more_than_it_says(draws):
    found, finite = rounded(draws), np.isfinite(draws).all(axis=(0, 1))
    np.testing.assert_array_equal(found[..., ~finite], draws[..., ~finite])
    found, draws = found[..., finite], draws[..., finite]
    assert (abs(found - draws) <= np.minimum(draws.std(axis=(0, 1)) / 128, abs(draws) / 2000)).all()


def test_a_compact_fit_is_small_and_keeps_its_parameters_exact(tmp_path):
    rng, by_draw = np.random.default_rng(0), ("chain", "draw")
    curve = rng.lognormal(np.linspace(0, 9, 200), 0.1, (4, 250, 200))
    variables = {"curve": ((*by_draw, "day"), curve), "r0": (by_draw, rng.random((4, 250)))}
    whole = xr.DataTree.from_dict({"posterior": xr.Dataset(variables)})
    whole.attrs["format_version"] = 2
    save_fit(compact(whole), tmp_path / "fit.nc")
    stored = load_fit(tmp_path / "fit.nc")
    assert (tmp_path / "fit.nc").stat().st_size < curve.nbytes / 4
    xr.testing.assert_identical(stored.posterior.r0, whole.posterior.r0)
    assert stored.posterior.curve.attrs["rounded"] and not whole.posterior.curve.attrs


def test_an_unknown_format_version_is_refused_by_name(tmp_path):
    stored = load_fit(VERSION_1)
    stored.attrs["format_version"] = 99
    save_fit(stored, tmp_path / "new.nc")
    with pytest.raises(InputError, match=r"new\.nc: its format version is 99"):
        load_fit(tmp_path / "new.nc")


def test_a_file_that_is_no_fit_is_not_named_for_deletion(tmp_path):
    (tmp_path / "cases.csv").write_text("date,count\n")
    for path in (tmp_path, tmp_path / "cases.csv"):
        with pytest.raises(InputError, match=r"this is not a stored fit\. Name a"):
            load_fit(path)


@pytest.mark.parametrize("fault", ["cut off", "empty", "one flipped bit"])
def test_a_damaged_fit_is_named_for_deletion(fault, tmp_path):
    content = bytearray(VERSION_1.read_bytes())
    if fault == "one flipped bit":
        content[content.index(load_fit(VERSION_1).posterior.r0.to_numpy().tobytes())] ^= 1
    (tmp_path / "fit.nc").write_bytes({"cut off": content[:-500], "empty": b""}.get(fault, content))
    with pytest.raises(InputError, match=r"fit\.nc: this fit is damaged.*Delete the file"):
        load_fit(tmp_path / "fit.nc")


def test_a_full_disk_leaves_the_earlier_fit_and_nothing_else(tmp_path):
    resource = pytest.importorskip("resource")
    stored, path, limits = (
        load_fit(VERSION_1),
        tmp_path / "fit.nc",
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    path.write_text("earlier")
    resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, limits[1]))
    try:
        with pytest.raises(InputError, match=r"fit\.nc: cannot be written.*free space"):
            save_fit(stored, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["earlier"]


def test_chains_that_cannot_start_are_an_input_error(monkeypatch):
    def lost(preconditioner, *_):
        return preconditioner._replace(centre=preconditioner.centre * np.nan)

    monkeypatch.setattr(laplace, "refined", lost)
    with pytest.raises(InputError, match="No chain found a starting point"):
        fit(*case("seir_spline"), SHORT, 1)
