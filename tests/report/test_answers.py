"""The report says only what the verdicts bear out, and hides nothing that differs."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from epitide.report import findings
from epitide.report.answers import account, answer
from epitide.report.outline import Page
from epitide.report.papers import Paper, named_in
from epitide.report.section import Section
from epitide.report.tally import VERDICTS
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.verdicts import claims_and_readings
from epitide.workflow.run import Run

STUDIES = Run({}).studies
CLAIM = {"statement": "Tests saw {published} of it.", "source": "", "evidence": "f", "share": True}


def page_of(answers=(), paper="", **claim):
    claims = {"seen": CLAIM | {"published": 0.2, "rule": "within 50%"} | claim}
    figures = {"f": {"caption": "", "alt": ""}}
    words = {"title": "T", "paper": paper, "question": "", "caveats": (), "answers": answers}
    return Page(**words, figures=figures, tables={}, claims=claims)


def section_of(page, estimate):
    estimates = dict.fromkeys(page.claims, estimate)
    claims, readings = claims_and_readings(
        "s", page.claims, estimates, {}, scale="quick", simulated=False
    )
    return Section("s", page, {}, {}, pd.DataFrame(), {}, claims=claims, readings=readings)


@pytest.mark.parametrize(
    ("estimate", "said"),
    [
        (Estimate(0.25), "We agree: 25%."),
        (Estimate(0.6), "“Tests saw 20% of it” does not hold in our run, which gives 60%."),
        (Estimate(0.29, error=0.02), "This run is too imprecise to settle “T”."),
        (None, "This run does not check “T”."),
    ],
)
def test_the_answer_follows_the_verdict(estimate, said):
    section = section_of(page_of([{"says": "We agree: {seen}."}]), estimate)
    assert [each.text for each in section.answer] == [said]


def test_an_answer_from_simulated_data_says_so():
    page = page_of([{"says": "We agree: {seen}."}], data="simulated")
    assert section_of(page, Estimate(0.2)).answer[0].text.endswith("(Simulated data.)")


@pytest.mark.parametrize("answer", [{"says": "{sean}"}, {"says": "It simply is so."}])
def test_an_answer_must_rest_on_a_claim(answer):
    with pytest.raises(ValidationError, match="rests on no claim"):
        page_of([answer])


@given(st.sampled_from(sorted(STUDIES)), st.data())
def test_whatever_the_verdicts_a_study_has_an_answer_and_no_claim_goes_untold(name, data):
    page = STUDIES[name].page
    rows = [
        {"claim": key, "kind": claim.kind, "verdict": data.draw(st.sampled_from(VERDICTS))}
        | {"estimate": 0.5, "lower": np.nan, "upper": np.nan}
        for key, claim in page.claims.items()
    ]
    told = {name: each.verdict for each in account(page, rows) for name in each.claims}
    assert told == {row["claim"]: row["verdict"] for row in rows if row["verdict"] != "not checked"}
    said = answer(page, rows)
    assert said and not any("{" in each.text for each in said)
    assert any(each.differs for each in said) == any(row["verdict"] == "differs" for row in rows)


def test_a_number_is_placed_by_its_ratio_to_the_published_one_with_its_error_and_tolerance():
    (paper,) = findings.boxes([section_of(page_of(), Estimate(0.4, error=0.05))], {})
    (placed,) = paper.comparisons

    def ratios(*places):
        return pytest.approx([6 ** (each / 50 - 1) for each in places], rel=0.01)

    assert ratios(placed.ours, *placed.interval, *placed.tolerance) == [2, 1.5, 2.5, 0.5, 1.5]


def test_an_unchecked_number_is_not_drawn():
    (box,) = findings.boxes([section_of(page_of(), None)], {})
    assert not box.comparisons


def test_a_claim_stands_under_the_paper_that_its_source_names_and_ours_apart_from_theirs():
    page = page_of(paper="Smith, and Jones")
    (stated,) = page.claims.values()
    claims = {
        "theirs": stated,
        "other": stated.updated(source="Jones, Table 1", published=0.9),
        "check": stated.updated(source="Our check of Jones", kind="ours"),
    }
    section = section_of(page.model_copy(update={"claims": claims}), Estimate(0.9))
    papers = {name: Paper(title="T") for name in ("Jones", "Smith")}
    found = {
        (box.name, heading.split(",")[0]): [each.sentence.claims[0] for each in shown]
        for box in findings.boxes([section], papers)
        for heading, shown, _ in box.parts
        if shown
    }
    assert found == {
        ("Smith", "What did not hold"): ["theirs"],
        ("Jones", "What held"): ["other"],
        ("Jones", "Our own checks"): ["check"],
    }


def test_every_published_claim_belongs_to_a_paper_with_a_title():
    papers = Run({}).papers
    for study in STUDIES.values():
        for name, claim in study.page.claims.items():
            assert claim.kind == "ours" or named_in(claim.source, papers), name
