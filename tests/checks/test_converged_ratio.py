"""A comparison of forecasts says what its converged fits alone would give."""

import pandas as pd
import pytest

from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.forecasts import with_converged_ratio

FIRST, SECOND = ["a1", "a2", "a3"], ["b1", "b2", "b3"]


def noted(unconverged):
    means = pd.DataFrame({"fit": SECOND + FIRST, "crps": [8.0, 4, 6, 1, 2, 5]})
    means["status"] = ["not converged" if fit in unconverged else "converged" for fit in means.fit]
    return with_converged_ratio(Estimate(8 / 18), means, FIRST, SECOND)


@pytest.mark.parametrize("unconverged", [["a1"], ["b1"], ["a1", "b1"]])
def test_a_cut_off_is_left_out_for_both_models_if_either_did_not_converge(unconverged):
    estimate = noted(unconverged)
    assert estimate.value == 8 / 18
    assert "Both fits converged at 2 cut-offs, where the ratio is 0.70" in estimate.caution


@pytest.mark.parametrize("unconverged", [[], ["a1", "b2", "a3"]])
def test_nothing_is_added_if_all_pairs_converged_or_none(unconverged):
    assert not noted(unconverged).caution


@pytest.mark.parametrize(
    ("unconverged", "ours", "waived"),
    [(1, [1, 1, 1, 1, 1], True), (2, [1, 1, 1, 1, 1], False), (1, [0, 2.1, 2.1, 2.1, 2.1], False)],
)
def test_one_unconverged_fit_in_ten_may_stand_unless_it_picks_the_winner(unconverged, ours, waived):
    first, second = ([f"{model}{i}" for i in range(5)] for model in "ab")
    means = pd.DataFrame({"fit": first + second, "crps": [*ours, 2, 2, 2, 2, 2]})
    means["status"] = ["not converged"] * unconverged + ["converged"] * (10 - unconverged)
    estimate = Estimate(sum(ours) / 10, fits=first + second)
    assert ("a0" not in with_converged_ratio(estimate, means, first, second).fits) == waived
