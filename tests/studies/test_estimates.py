from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from epitide.analyses.backtest.forecasts import as_table
from epitide.analyses.rt.schedule import Schedule
from epitide.report.hubverse import Forecast
from epitide.report.outline import Claim
from epitide.report.tally import sentences
from epitide.studies.interventions import held_out
from epitide.studies.transmission_benchmark import speed
from epitide.workflow.claims import fixed_truth
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.verdicts import claims_and_readings, verdict


def judged(estimate, rule):
    return verdict(Claim(statement="", source="", rule=rule, evidence=""), estimate, {})


@pytest.mark.parametrize(
    ("last_two", "reach", "expected"),
    [
        ((0, 1.96), (5, 6), "reproduced"),
        ((3, 1.96), (4, 5), "inconclusive"),
        ((3, -3), (4, 4), "differs"),
    ],
)
def test_only_a_truth_at_its_intervals_limit_can_change_a_coverage(last_two, reach, expected):
    draws = np.random.default_rng(0).standard_normal((4, 600, 6))
    estimate = Estimate.of_coverage(draws, np.array([0, 1, -1, 0.5, *last_two]), [])
    assert estimate.reach == pytest.approx(np.divide(reach, 6))
    assert judged(estimate, "above 0.8")[0] == expected


@pytest.mark.parametrize(("unconverged", "expected"), [(2, "reproduced"), (3, "inconclusive")])
def test_a_fixed_truths_claims_need_nine_converged_fits_in_ten(unconverged, expected):
    statuses = ["not converged"] * unconverged + ["converged"] * (20 - unconverged)
    rows = pd.DataFrame({"replicate": range(20), "status": statuses}).assign(
        quantity="effect[masks]", truth=-2, median=-2.1, sd=0.5, lower_95=-3, upper_95=-1
    )
    bias = fixed_truth.largest_bias(rows, "effect")
    assert bias.value == pytest.approx(0.05)
    assert judged(bias, "below 0.1")[0] == expected
    assert judged(fixed_truth.coverage(rows, "effect"), "above 0.85")[0] == expected
    assert fixed_truth.recovery(rows).not_converged.tolist() == [unconverged]


def table_of(**claims):
    made = {
        name: Claim(statement="", source="", evidence="", **each[0])
        for name, each in claims.items()
    }
    estimates = {name: each[1] for name, each in claims.items()}
    return claims_and_readings("study", made, estimates, {}, scale="quick", simulated=False)[0]


@pytest.mark.parametrize(
    ("rule", "published", "ours", "size"),
    [
        ("above 1", 4, 3, ""),
        ("above 1", 4, 1.4, "under half"),
        ("above 1", 1.25, 1.05, "under half"),
        ("above 1", 1.25, 1.6, "over twice"),
        ("below 1", 0.88, 0.8, ""),
        ("below 1", 0.3, 0.1, "under half"),
        ("above 1", 4, 0.9, ""),  # the direction does not hold
    ],
)
def test_a_direction_says_when_its_size_is_another(rule, published, ours, size):
    row = table_of(a=({"rule": rule, "published": published}, Estimate(ours))).iloc[0].dropna()
    assert (row.kind, row.get("size", "")) == ("direction", size) and size in row.note


def test_kinds_are_counted_apart_and_cautions_outlive_a_pass():
    table = table_of(
        number=({"rule": "within 1", "published": 3, "rule_after_trial": True}, Estimate(3)),
        direction=({"rule": "above 1", "published": 9}, Estimate(2, caution="Two cut-offs.")),
        passed=({"rule": "above 1", "kind": "ours"}, Estimate(2, note="Why it failed.")),
        failed=({"rule": "within 1", "published": 9, "kind": "ours"}, Estimate(2)),
    )
    assert sentences(table.to_dict("records")) == [
        "Published numbers: 1 reproduced",
        "Published directions: 1 reproduced (1 at another size)",
        "Our own checks: 1 passed, 1 failed",
    ]
    notes = table.set_index("claim").note
    assert "trial fit" in notes.number and "Two cut-offs." in notes.direction and not notes.passed


def test_a_speed_verdict_carries_the_errors_of_both_ess_and_cost():
    def cell(gain, seconds, ess_error=0.0, cost_error=0.0):
        row = {
            "ess_per_gradient": gain,
            "gradient_seconds": seconds,
            "ess_per_second": gain / seconds,
        }
        counts = {"fit": "cell", "seeds": 10, "seeds_not_converged": 0}
        return pd.DataFrame([row | counts | {"ess_error": ess_error, "cost_error": cost_error}])

    found = speed.ratio(cell(2.4, 2, ess_error=0.09), cell(1, 1, cost_error=0.12), "a", "b")
    assert (found.value, found.error) == pytest.approx((1.2, 1.2 * 0.15))
    assert judged(found, "above 1")[0] == "inconclusive"
    twice = pd.concat([cell(1, 1, ess_error=0.1)] * 2)
    assert speed.ratio(twice, cell(1, 1), "a", "b").error == pytest.approx(0.1 / np.sqrt(2))


def test_held_out_claims_compare_models_on_the_same_days():
    rng, rows = np.random.default_rng(0), []
    for origin in pd.date_range("2020-06-01", periods=40, freq="14D"):
        dates, centre = (
            pd.date_range(origin, periods=15)[1:],
            {"baseline": 6, "plain": 5.5, "extended": 5},
        )
        truth = np.exp(rng.normal(5, 0.2, 14))
        for model, mean in centre.items():
            draws = xr.DataArray(
                np.exp(rng.normal(mean, 0.2, (1, 2000, 14))),
                {"date": dates},
                ("chain", "draw", "date"),
            )
            table = as_table(Forecast(draws, "", "cases"), Schedule(origin), model, "converged")
            rows.append(table.assign(observed=truth))
    inputs = SimpleNamespace(batches=lambda: pd.concat(rows, ignore_index=True), seed=1)
    claims = held_out.analyse(inputs, "rows").claims
    assert claims["cases_coverage"].lower < 0.95 < claims["cases_coverage"].upper
    sharp = 0.2 / np.sqrt(
        np.pi
    )  # a normal's CRPS against its own draws; far off, the gap less that
    assert claims["cases_beats_baseline"].value == pytest.approx(sharp / (1 - sharp), rel=0.1)
    assert claims["cases_beats_baseline"].upper < claims["cases_beats_plain"].lower < 1
