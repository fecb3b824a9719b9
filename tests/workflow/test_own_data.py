"""A study on a user's files, and on a prepared table that was edited by hand."""

import shutil
from hashlib import sha256

import numpy as np
import pandas as pd
import pytest
import yaml
from dry_runs import EPITIDE, call

from epitide.datasets.layouts import LAYOUTS
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.verdicts import claims_and_readings
from epitide.workflow.run import Run

STUDY, RESULTS = "sampling_distribution", "results/test"
DAYS = pd.date_range("2021-01-04", periods=140)
CASES = np.random.default_rng(1).poisson(5 + 60 * np.exp(-(((np.arange(140) - 60) / 25) ** 2)))
FILES = {
    "cases": {"file": "Fälle.csv", "where": {"Kanton": "VD"}},
    "population": "population.csv",
    "contacts": "contacts.csv",
}


def run(folder, *arguments, files=FILES, status=0):
    """With an empty mirror, so that any download would fail."""
    own = {"geneva": {"name": "Vaud <b>", "files": files}}
    (folder / "own.yaml").write_text(yaml.safe_dump({"scale": "test", "own_data": own}))
    command = (EPITIDE, "run", *arguments, "--configfile", "own.yaml")
    done = call(folder, *command, status=status, EPITIDE_MIRROR=str(folder))
    return done.stdout + done.stderr


def write_files(folder):
    rows = [
        f"{day:%d.%m.%Y};{canton};{count * times}"
        for canton, times in (("VD", 1), ("BE", 2))
        for day, count in zip(DAYS, CASES, strict=True)
    ]
    (folder / "Fälle.csv").write_text("\r\n".join(["Datum;Kanton;cases", *rows, ""]), "utf-8-sig")
    (folder / "population.csv").write_text("group,population\nall,800000\n")
    (folder / "contacts.csv").write_text("group,contact_group,contacts\nall,all,11\n")
    return folder


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    run(folder := write_files(tmp_path_factory.mktemp("own")), STUDY)
    return folder


def test_every_data_set_has_a_layout_for_each_of_its_tables():
    data_sets = Run({}).settings.data_sets
    assert {name: set(each) for name, each in LAYOUTS.items()} == {
        name: set(entry.tables) for name, entry in data_sets.items()
    }


def test_on_other_data_a_published_claim_is_not_checked_and_ours_is():
    claims = Run({}).studies[STUDY].page.claims
    names = "poisson_too_narrow", "quasi_poisson_covers"
    estimates = {f"{name}/{key}": Estimate(0.5) for name in names for key in claims[name].readings}
    options = {"scale": "quick", "simulated": False}
    same = claims_and_readings(STUDY, claims, estimates, {}, **options)[0]
    other = dict.fromkeys(names, {"Geneva": "Vaud"})  # noqa: RUF024
    found = claims_and_readings(STUDY, claims, estimates, {}, **options, other_data=other)[0]
    assert list(same.verdict[:2]) == ["reproduced", "differs"]
    assert list(found.verdict[:2]) == ["not checked", "differs"]
    assert list(found.estimate.isna()[:2]) == [True, False]
    assert "Geneva's" in found.statement[0] and "Vaud's" in found.statement[1]


@pytest.mark.slow
@pytest.mark.xdist_group("own_data")
def test_a_study_fits_the_users_counts_and_its_text_names_them(finished):
    study = finished / RESULTS / STUDY
    fitted = pd.read_csv(study / "tables/cases.csv").query("fit == 'poisson'")
    assert list(fitted.observed) == list(CASES.reshape(-1, 7).sum(axis=1))
    claims = pd.read_csv(study / "claims.csv")
    assert claims.note[claims.kind != "ours"].str.contains("other data .*Vaud").all()

    page, pins = (study / "report.html").read_text(), Run({}).settings.sources
    assert "fitted to Vaud &lt;b&gt;&#39;s weekly cases" in page and "Vaud <b>" not in page
    assert sha256((finished / "Fälle.csv").read_bytes()).hexdigest() in page
    assert pins["geneva"].sha256 not in page and "two peaks" not in page


@pytest.mark.slow
@pytest.mark.xdist_group("own_data")
def test_its_results_need_no_job_without_the_files_and_follow_a_change_in_them(finished, tmp_path):
    shutil.copytree(finished / "results", tmp_path / "results")
    assert "Nothing to be done" in run(tmp_path, STUDY)
    misspelt = FILES | {"cases": "casse.csv"}
    assert "no file casse.csv" in run(tmp_path, STUDY, files=misspelt, status=1)
    assert "Nothing to be done" in run(write_files(tmp_path), STUDY)
    (tmp_path / "population.csv").write_text("group,population\nall,900000\n")
    assert "1 data set, 6 fits" in run(tmp_path, STUDY, "-n")


@pytest.mark.slow
def test_an_edited_table_is_noticed_and_never_overwritten(tmp_path):
    def verdicts(*more, status=0):
        done = call(tmp_path, EPITIDE, "run", target, *more, status=status)
        return done.stderr if status else pd.read_csv(tmp_path / target).note[0]

    results = "results/test-simulated"
    target, cases = f"{results}/{STUDY}/claims/poisson_too_narrow.csv", "data/geneva/cases.csv"
    assert "edited" not in verdicts()
    table = pd.read_csv(tmp_path / results / cases)
    table.assign(count=table["count"] + 1).to_csv(tmp_path / results / cases, index=False)
    assert "an edited table" in verdicts()
    changed = "data_sets={geneva: {values: {survey_weeks: [[6, 9], [39, 45]]}}}"
    assert "edited by hand" in verdicts("--config", changed, status=1)
    assert pd.read_csv(tmp_path / results / cases)["count"].sum() > table["count"].sum()
    (tmp_path / results / cases).unlink()
    assert "1 data set, " in call(tmp_path, EPITIDE, "run", target, "-n").stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("files", "status", "message"),
    [
        (FILES | {"populaton": "x.csv"}, 2, "Did you mean 'population'"),
        (FILES | {"cases": "absent.csv"}, 1, "there is no file absent.csv"),
        (FILES | {"contacts": None}, 1, "'contacts' is missing. Name a file with the columns"),
        (FILES | {"cases": "Fälle.csv"}, 1, "Fälle.csv, row 142"),
    ],
)
def test_faulty_files_are_refused_by_name(tmp_path, files, status, message):
    target = f"{RESULTS}/data/geneva/cases.csv"
    said = run(write_files(tmp_path), target, files=files, status=status)
    assert message in said and "Traceback" not in said
