"""How the verdicts on a claim's readings become one, and when a check of ours is only luck."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from epitide.report.outline import Claim
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.verdicts import claims_and_readings, verdict

HOLDS, FAILS, UNSURE, LEFT_OUT = Estimate(2.0), Estimate(0.5), Estimate(1.01, error=0.1), None
DEFENCE = "The authors would say otherwise."


def claim_of(**changes):
    stated = {"statement": "It is so.", "source": "", "evidence": "", "rule": "above 1"}
    return Claim(**stated | changes)


def judged(counted, aside=(), **changes):
    readings = {f"r{i}": {"says": "Thus."} for i in range(len(counted))}
    readings |= {f"x{i}": {"says": "Or thus.", "set_aside": "No."} for i in range(len(aside))}
    estimates = dict(zip((f"c/{each}" for each in readings), [*counted, *aside], strict=True))
    claim = claim_of(readings=readings, defence=DEFENCE, **changes)
    claims, rows = claims_and_readings(
        "s", {"c": claim}, estimates, {}, scale="quick", simulated=False
    )
    return claims.iloc[0], rows


@pytest.mark.parametrize(
    ("estimates", "expected"),
    [
        ([HOLDS, HOLDS], "reproduced"),
        ([FAILS, FAILS], "differs"),
        ([HOLDS, FAILS], "depends on the reading"),
        ([UNSURE, FAILS, HOLDS], "depends on the reading"),
        ([FAILS, UNSURE], "inconclusive"),
        ([HOLDS, UNSURE], "inconclusive"),
        ([FAILS, LEFT_OUT], "inconclusive"),
        ([LEFT_OUT, HOLDS], "reproduced"),
        ([LEFT_OUT, LEFT_OUT], "not checked"),
    ],
)
def test_readings_give_one_verdict(estimates, expected):
    claim, readings = judged(estimates)
    assert claim.verdict == expected and len(readings) == len(estimates)
    assert (DEFENCE in claim.note) == (FAILS in estimates)


ANY = st.sampled_from([HOLDS, FAILS, UNSURE, LEFT_OUT])


@given(st.lists(ANY, min_size=1, max_size=4), st.lists(ANY, max_size=2), st.randoms())
def test_neither_order_nor_what_is_set_aside_changes_a_verdict(counted, aside, random):
    claim, readings = judged(counted, aside)
    assert claim.verdict == judged(random.sample(counted, len(counted)))[0].verdict
    assert (claim.verdict == "differs") == all(each is FAILS for each in counted)
    values = [each.value if each else np.nan for each in [*counted, *aside]]
    np.testing.assert_array_equal(readings.estimate, values)


def test_a_reading_that_is_set_aside_says_what_its_rule_would_give():
    claim, readings = judged([HOLDS], [FAILS])
    assert (claim.verdict, claim.estimate) == ("reproduced", 2)
    assert readings.verdict.tolist() == ["reproduced", "not comparable"]
    assert readings.note[1] == "No. Its rule would not be met."


@pytest.mark.parametrize("estimate", [HOLDS, FAILS, UNSURE])
def test_a_timing_is_not_comparable_whichever_way_ours_falls(estimate):
    claim, _ = judged([estimate], not_comparable="It times other software.")
    assert (claim.verdict, claim.estimate) == ("not comparable", estimate.value)
    assert claim.note == "It times other software."


def test_a_claim_cannot_set_all_its_readings_aside():
    with pytest.raises(ValidationError, match="every reading is set aside"):
        judged([], [HOLDS])


@pytest.mark.parametrize(
    ("interval", "expected"),
    [
        ((0.8, 0.7, 0.99), "reproduced"),
        ((0.8, 0.6, 1.03), "inconclusive"),
        ((0.8, 0.6, 1.0), "inconclusive"),
        ((1.06, 0.6, 1.5), "inconclusive"),
        ((1.2, 1.1, 1.5), "differs"),
    ],
)
def test_we_beat_a_rival_only_if_the_interval_excludes_a_tie(interval, expected):
    ours = claim_of(kind="ours", rule="below 1")
    assert verdict(ours, Estimate(*interval, error=np.nan), {})[0] == expected


def test_a_note_counts_unconverged_fits_without_their_file_names():
    statuses = {"a-k1": "converged", "b-k2": "not converged", "c-k3": "not converged"}
    _, note = verdict(claim_of(), Estimate(2.0, fits=list(statuses)), statuses)
    assert note == "Of the 3 fits behind it, 2 are labelled “not converged”."
