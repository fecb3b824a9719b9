from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from epitide.claims import fixed_truth
from epitide.claims.findings import Estimate
from epitide.claims.verdicts import verdict
from epitide.report.outline import Claim
from epitide.studies.renewal import accuracy as renewal_accuracy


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


def test_table_1_scores_the_papers_days_and_its_error_is_that_of_a_mean():
    axes = {
        "method": ["exact", "exact_unsmoothed", "huisman"],
        "quantity": ["r", "infections"],
        "number": range(5),
        "day": range(-10, 64),
    }
    rows = pd.MultiIndex.from_product(axes.values(), names=list(axes)).to_frame(index=False)
    inside = rows.day.between(np.where(rows.quantity == "r", 4, -4), 53)
    half = 1 + rows.number  # so each data set's interval score is its width: 2, 4, ..., 10
    rows = rows.assign(
        truth=0, median=np.where(inside, 0.5, 99), lower=-half, upper=half, status="converged"
    )
    inputs = SimpleNamespace(
        settings=SimpleNamespace(simulation=SimpleNamespace(data_sets=5, days=63)),
        batches=lambda pattern: rows,
        published={f"exact_{m}_{q}": 1 for m in ("rmse", "score") for q in axes["quantity"]},
    )
    findings = renewal_accuracy.analyse(inputs)
    np.testing.assert_allclose(findings.tables["table_1"][["rmse", "data_sets"]], [[0.5, 5]] * 6)
    score = findings.claims["exact_score_r"]
    assert (score.value, score.error) == pytest.approx((6, pd.Series([2, 4, 6, 8, 10]).sem()))
