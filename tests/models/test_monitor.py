"""The monitoring model's density and its parts, against SciPy, NumPy and known truths."""

import numpy as np
import pandas as pd
import pymc as pm
import pytest
from designs import forms_agree, near_start, slope
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import epitide
from benchmarks.epidemics import surveillance
from benchmarks.epidemics.surveillance import FAULTS, random_epidemic, with_fault
from epitide.analyses.rt.plan import planned
from epitide.inference.cached.density import CachedDensity
from epitide.kernels import autoregression
from epitide.models.monitor import data as arrays
from epitide.models.monitor.history import history_of
from epitide.models.monitor.settings import Monitor
from epitide.models.view import View
from epitide.monitoring.baseline import baselines
from epitide.monitoring.feedback import fading_means
from epitide.monitoring.settings import DELAYS
from epitide.parts import Delay, Run
from epitide.parts.calendar import day_numbers
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import gamma_delay, moments
from epitide.parts.transmission import feedback

SPEC = Monitor(generation_time=tuple(gamma_delay(5, 2)), delay=tuple(gamma_delay(6, 3)))


def table(counts):
    return counts.rename("count").rename_axis("date").reset_index()


def history(counts, spec=SPEC):
    return history_of({"cases": table(counts)}, spec, View())


def treated(counts):
    """The days whose likeliest explanation is a fault."""
    faults = history(counts).since(-np.inf).at(0).streams["cases"].faults
    stretches = zip(faults.first_date, faults.last_date, strict=True)
    return {day for each in stretches for day in pd.date_range(*each)}


def test_clean_counts_are_left_alone():
    epidemics = [
        random_epidemic(shape, np.random.default_rng(seed))
        for seed in range(20)
        for shape in ("smooth", "steps")
    ]
    assert sum(bool(treated(each.reported)) for each in epidemics) <= 2


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_of_any_date_and_size_is_found_and_the_days_far_from_it_are_kept(fault):
    found = 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        epidemic = random_epidemic("smooth", rng)
        faulty = with_fault(epidemic, fault, rng)
        ratio = faulty.counts / epidemic.reported
        grave = ratio.index[(ratio < 0.5) | ((ratio > 2) & (fault == "backlog"))]
        days = treated(faulty.counts)
        found += days >= set(grave) and len(days - set(faulty.dates)) <= 4
    assert found >= 9


@pytest.mark.parametrize(("before", "after"), [(1.4, 0.5), (0.9, 2.0), (1.0, 0.3)])
def test_a_sharp_real_change_is_seldom_taken_for_a_fault(before, after):
    mistaken = 0
    for days_ago in range(4, 24):
        r = np.repeat([1, before, after], [50, 34 - days_ago, days_ago + 14])
        counts = surveillance.simulate(r, 300, np.random.default_rng(days_ago)).reported
        mistaken += bool(treated(counts))
    assert mistaken <= 2


def test_a_change_in_testing_is_dated_and_sized_but_not_discounted():
    counts = surveillance.simulate(np.ones(98), 300, np.random.default_rng(1)).reported
    counts.iloc[50:] *= 3
    stream = history(counts).since(-np.inf).streams["cases"]
    assert stream.reports.ascertainment[0] == pytest.approx(1 / 3, rel=0.1)
    assert stream.faults[["kind", "first_date"]].to_numpy().tolist() == [
        ["shift", counts.index[50]]
    ]
    assert stream.reports.used.all()


@given(st.lists(st.sampled_from([0, 0, 0, 1, 3, 40, 60, 900]), min_size=7, max_size=60).filter(any))
def test_screening_loses_no_case_and_no_day(counts):
    series = pd.Series(counts, pd.date_range("2024-01-01", periods=len(counts)), float)
    reports = history(series).streams["cases"].reports
    assert reports["count"].sum() == sum(counts)
    assert (reports.last_day - reports.first_day + 1).sum() == len(counts)


def test_nothing_after_the_views_end_is_seen():
    counts = random_epidemic("smooth", np.random.default_rng(1)).reported
    view = View(end=counts.index[59].date())
    changed = counts.where(counts.index <= counts.index[59], 0)
    first, second = (arrays.assemble({"cases": table(c)}, SPEC, view) for c in (counts, changed))
    assert first.identical(second)


def test_a_season_is_learned_from_years_of_counts_and_none_from_months():
    def truth(days):
        return 0.15 * np.sin(2 * np.pi * np.asarray(days) / 365.25)

    days = day_numbers("2021-01-04") + np.arange(1100)
    rng = np.random.default_rng(1)
    counts = surveillance.simulate(np.exp(truth(days)), 200, rng, start="2021-01-04").reported
    (found,) = baselines([history(counts)], SPEC, days[-1])
    np.testing.assert_allclose(found.mean, truth(found.days), atol=0.04)
    assert not baselines([history(counts[:200])], SPEC)


def test_a_region_takes_its_baseline_from_the_others_alone():
    r, rng = np.exp(0.2 * np.sin(np.arange(140) / 15)), np.random.default_rng(1)
    regions = [history(surveillance.simulate(r, 200, rng).reported) for _ in range(6)]
    contrary = history(surveillance.simulate(1 / r, 200, rng).reported)
    found = baselines([contrary, *regions], SPEC.updated(immunity=False, spillover=False))[0]
    truth = np.interp(found.days, day_numbers("2024-01-08") + np.arange(140), np.log(r), np.nan)
    seen = np.isfinite(truth) & (found.days < contrary.last_day - 14)
    assert np.corrcoef(found.mean[seen], truth[seen])[0, 1] > 0.97


def waves(rng, depletion, mixing, regions=12, days=700):
    """Daily SIRS epidemics with a generation time of five days, and a tenth of cases counted."""
    weights, infections = gamma_delay(5, 2)[:0:-1], np.full((days, regions), 1e3)
    immune, drift = np.full(regions, 0.25), np.zeros(regions)
    for day in range(len(weights), days):
        infectors = weights @ infections[day - len(weights) : day]
        infectors += mixing * (infectors.mean() - infectors)
        drift = 0.9 * drift + rng.normal(0, 0.04, regions)
        infections[day] = np.exp(drift - depletion * (immune - 0.25)) * infectors
        immune = 0.99 * immune + infections[day] / 4e5
    counts = rng.poisson(signal.lfilter(SPEC.delay, 1, infections, axis=0) / 10)[30:]
    dates = pd.date_range("2021-01-04", periods=len(counts))
    return [history(pd.Series(each, dates).resample("W").sum()[:-1]) for each in counts.T]


@pytest.mark.parametrize(("depletion", "mixing"), [(0, 0), (1, 0), (0, 0.05)])
def test_immunity_and_spillover_are_found_where_they_act(depletion, mixing):
    regions = waves(np.random.default_rng(1), depletion, mixing)
    found = baselines(regions, SPEC, populations=[1e6] * len(regions))[0].feedback
    assert found.immunity == pytest.approx(-0.25 * depletion, abs=0.07)
    if not depletion:  # which also draws regions together
        assert found.spillover == pytest.approx(-mixing, abs=0.025)


def test_a_forecasts_immunity_goes_on_as_the_weekly_counts_would_take_it():
    weekly = 700 * np.exp(np.sin(np.arange(110) / 8 + 1))[None]
    means, weeks = fading_means(weekly)
    state = feedback.Feedback(-0.2, 0, 0, means[:, 0, 99], weeks[:, 0, 99])
    immunity, daily = feedback.Immunity(state, 700), np.repeat(weekly.T / 7, 7, axis=0)
    changes = [np.log(immunity(day, daily)).item() for day in range(700, 770 + feedback.LAG)]
    expected = -0.2 * np.diff(feedback.immunity(means)[0, [99, 109]])
    assert abs(expected) > 0.05 and changes[-1] == pytest.approx(expected, rel=0.02)


@given(st.floats(0.05, 2), st.floats(0, 300), st.integers(0, 99))
def test_the_path_has_johnsons_density_and_its_coordinates_invert(tails, pull, seed):
    rng, dynamics, form = (
        np.random.default_rng(seed),
        np.array([0.03, 0.6, 0.1]),
        np.array([0.5, tails]),
    )
    place, pulls = rng.normal(0, 2, 8), np.full(8, pull + 1e-6)
    (path, log_jacobian), _ = autoregression._guided(place, dynamics, form, pulls)
    density, tape = autoregression._density(path, dynamics, form)
    steps = path[1:] - 0.9 * path[:-1] - 0.6 * np.diff(path, prepend=path[0])[:-1]
    expected = stats.johnsonsu(0, 1 / tails, scale=0.03 / tails).logpdf(steps)
    np.testing.assert_allclose(density, [stats.norm(0, 0.5).logpdf(path[0]), *expected], atol=1e-9)
    np.testing.assert_allclose(tape[2] + pulls * path, place, atol=1e-7)
    moved = [
        autoregression._guided(place + 1e-5 * each, dynamics, form, pulls)[0][0]
        for each in np.eye(8)
    ]
    np.testing.assert_allclose(np.diag(moved - path) / 1e-5, np.exp(log_jacobian), rtol=1e-3)


@pytest.mark.parametrize(("mean", "sd"), [(4.0, 2.0), (6.5, 1.5), (5.0, 3.0)])
def test_an_uncertain_delay_takes_the_moments_that_are_drawn(mean, sd):
    stated = {"delay_mean": np.array([mean]), "delay_sd": np.array([sd])}
    run = Run(**Timeline.of(["2024-01-01"]).as_arguments(), rng=None, stated=stated)
    weights = Delay(gamma_delay(5, 2, 40), (1, 0.5)).simulate(run).ravel()
    assert moments(weights) == pytest.approx((mean, sd), abs=0.15)


@pytest.fixture(scope="module")
def everything():
    """With each optional part. `tests/analyses/test_monitoring.py` fits its like."""
    rng = np.random.default_rng(1)
    counts = surveillance.simulate(np.full(56, 1.1), 80, rng).reported
    errors = {f"{name}_errors": (0.4, 0.3) for name in DELAYS}
    spec = SPEC.updated(secondary_delay=tuple(gamma_delay(4, 2)), counted_share=0.4, **errors)
    tables = {
        "cases": table(counts),
        "imported": table(counts // 5),
        "secondary": table(counts // 8),
    }
    tables["holidays"] = pd.DataFrame({"date": counts.index[[10, 11, 30]]})
    return spec.preset.compose(arrays.assemble(tables, spec, View()))


@pytest.mark.slow
def test_the_gradient_of_every_part_matches_finite_differences(everything):
    density = CachedDensity(everything.graph())
    x = near_start(density)
    for direction in np.random.default_rng(1).standard_normal((3, len(x))):
        expected = slope(lambda y: density(y)[0], x, direction)
        assert density(x)[1] @ direction == pytest.approx(expected, rel=1e-6)


def test_the_likelihood_of_both_streams_matches_the_simulators_own(everything):
    assert {"ratio", "secondary_catch_up", "delay_sd"} <= set(forms_agree(everything))


def test_pymc_and_the_simulator_draw_the_same_epidemics():
    counts = surveillance.simulate(np.ones(42), 3, np.random.default_rng(1)).reported
    spec = SPEC.updated(priors={"first_sd": 0.05, "seed_sd": 0.1})
    data, rng = arrays.assemble({"cases": table(counts)}, spec, View()), np.random.default_rng(1)
    model = spec.preset.build(data)
    theirs = pm.draw([model["r"], model["infections"]], 500, random_seed=1, mode="FAST_COMPILE")
    ours = [spec.preset.simulate(data, rng)[1] for _ in range(300)]
    for name, drawn in zip(("r", "infections"), theirs, strict=True):
        assert stats.ks_2samp(drawn[:, -1], [each[name][-1] for each in ours]).pvalue > 0.005


def test_a_sudden_step_is_the_same_in_pymc_and_in_the_simulator():
    r = np.repeat([1.2, 0.55], [35, 35])
    counts = surveillance.simulate(r, 500, np.random.default_rng(1)).reported
    data = arrays.assemble({"cases": table(counts)}, SPEC, View())
    assert data.ramps[-1].sum() == pytest.approx(np.log(0.55 / 1.2), abs=0.2)
    forms_agree(SPEC.preset.compose(data))


@pytest.mark.parametrize(("mean", "stated"), [(5, {}), (15, {}), (15, {"first_sd": 0.3})])
def test_build_model_has_the_priors_of_epitide_rt(mean, stated):
    cases = table(surveillance.simulate(np.ones(98), 50, np.random.default_rng(1)).reported)
    options = {"generation_time": (mean, mean / 3), "model": {"priors": stated}}
    spec = planned(cases, options, "options").jobs[0].spec
    model = epitide.compose_model(
        "monitor", {"cases": cases}, generation_time=spec.generation_time, priors=stated
    )
    ours, stretch = model.transmission[0], mean / 5
    assert (ours.volatility, ours.first_sd) == (spec.priors.volatility, spec.priors.first_sd)
    assert ours.volatility.median == pytest.approx(0.023 * stretch**1.5, rel=0.01)
    assert ours.first_sd == pytest.approx(stated.get("first_sd", 0.5 * stretch**0.5), abs=0.01)
