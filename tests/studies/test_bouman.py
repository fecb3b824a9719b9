"""The estimates behind Bouman et al.'s claims, on tables and draws whose answers are known."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from epitide.inference.settings import Criteria
from epitide.studies.age_stratified import claims as by_age
from epitide.studies.transmission_benchmark import forecasting, processes, tuning
from epitide.studies.transmission_benchmark.convergence import convergence
from epitide.workflow.claims.findings import Estimate


def cells(*rows, columns=("process", "solver", "rmse")):
    table = pd.DataFrame(rows, columns=columns)
    usual = {"status": "converged", "knots": np.nan, "rmse_error": table.get("rmse", 0) / 100}
    return table.assign(
        fit=table.index.map(str), **{k: v for k, v in usual.items() if k not in table}
    )


def test_convergence_is_counted_under_both_criteria_among_the_sampled_cells():
    table = cells(
        ("gp", "bdf", "converged", 1.005, 500, 450, 2),
        ("gp", "bdf", "converged", 1.005, 500, 450, 3),
        ("gp", "bdf", "converged", 1.03, 150, 50, 0),
        ("gp", "bdf", "not converged", 1.06, 500, 450, 0),
        ("gp", "ckrk", "timed out", 1.0, 500, 450, 0),
        ("gp", "ckrk", "failed", *[np.nan] * 4),
        columns=[
            "process",
            "solver",
            "status",
            "rhat_max",
            "ess_bulk_min",
            "ess_tail_min",
            "divergences",
        ],
    ).assign(chains=8, draws=250)
    strict = Criteria(rhat=1.01, ess_bulk=400, ess_tail=400, divergences=0.001)
    found = convergence(table, Criteria(), strict).set_index("solver").drop(columns="process")
    assert found.loc["bdf"].tolist() == [4, 4, 3, 1, 0.75, 0.25]
    assert found.loc["all"].tolist() == [6, 5, 3, 1, 0.6, 0.2]


def test_the_start_week_check_rests_on_the_process_that_favours_it_least():
    swapped = cells(
        ("spline", "trapezoidal", 0.04),
        ("spline", "ckrk", 0.02),
        ("gp", "trapezoidal", 0.0202),
        ("gp", "ckrk", 0.02),
    )
    (found,) = tuning.start_week_claim(swapped).values()
    assert found.value == pytest.approx(1.01) and len(found.fits) == 4
    assert found.lower == pytest.approx(1.01 * (1 - 0.02 * np.sqrt(2)))


def test_a_fit_that_did_not_converge_is_no_evidence_that_the_basis_matters():
    table = cells(
        ("gp", 10, 1.2, 0.02, "converged"),
        ("gp", 10, 2.0, 0.03, "converged"),
        ("gp", 10, 9.0, 0.50, "not converged"),
        columns=["process", "basis", "boundary", "rmse", "status"],
    )
    found = tuning.spread_claims(table)["gp_depends_on_basis"]
    assert found.value == pytest.approx(1.5) and "2 of 3 fits" in found.caution


def test_several_knot_sets_count_by_their_mean_and_likeness_has_no_direction():
    table = cells(
        ("brownian", 0.02, 0.20),
        ("spline", 0.02, 0.12),
        ("spline", 0.04, 0.04),
        ("gp", 0.015, 0.10),
        columns=["process", "rmse", "width"],
    ).assign(width_error=0)
    found = {name: each.value for name, each in processes.against_splines(table).items()}
    expected = {"errors_alike": 1.5, "gp_more_accurate_than_spline": 0.5, "widths_alike": 1.25}
    assert found == pytest.approx(expected | {"brownian_overstates_uncertainty/narrower": 2.5})
    named = processes.under("ours", processes.against_splines(table))
    assert {"errors_alike/ours", "brownian_overstates_uncertainty/narrower_ours"} < set(named)


def test_the_highest_autumn_peak_and_the_greatest_rise_are_told_apart():
    dates = pd.date_range("2020-02-24", periods=45, freq="7D")
    rho = np.where(dates < "2020-03-16", 1.0, 0.3)[:, None] * [1, 1.01, 1]
    rho[dates.month == 8] = [0.3, 0.5, 0.1]
    rho[dates.month == 10] = [0.4, 0.7, 0.6]
    coords = {"chain": [0], "draw": range(16), "date": dates, "group": ["0-19", "20-64", "65+"]}
    draws = xr.DataArray(np.tile(rho, (1, 16, 1, 1)), coords)
    found = {name: each.value for name, each in by_age._transmission(draws, "fit").items()}
    assert found.pop("groups_diverge_from_july") > 10
    assert found.pop("autumn_rise_largest_in_adults/increase") == 0
    assert set(found.values()) == {1}

    draws.loc[{"date": "2020-07", "group": "0-19"}] = 0.01  # now the young are lowest in summer
    found = {name: each.value for name, each in by_age._transmission(draws, "fit").items()}
    assert found["elderly_transmit_less_in_summer"] == 0
    assert found["elderly_transmit_less_in_summer/adults"] == 1


def test_the_interval_of_a_ratio_of_scores_holds_the_true_ratio_19_times_in_20():
    rng, held = np.random.default_rng(0), []
    for _ in range(2000):
        by_cutoff = rng.gamma(4, size=(7, 1)) * rng.gamma(8, size=(7, 2)) * [0.8, 1]
        found = forecasting.with_interval(Estimate(np.divide(*by_cutoff.sum(axis=0))), by_cutoff)
        held.append(found.lower < 0.8 < found.upper)
    assert np.mean(held) == pytest.approx(0.95, abs=0.02)
    assert not forecasting.with_interval(Estimate(0.5), by_cutoff[:2]).enough
