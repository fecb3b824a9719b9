"""Reruns whose truth is known: autocorrelated normal draws, with or without a change."""

import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

from epitide.checks.summaries import summarise
from epitide.cli.main import main
from epitide.home import REFERENCE
from epitide.inference.store import FORMAT_VERSION, save_fit
from epitide.report import theme
from epitide.report.outline import Claim
from epitide.tables import write_tables
from epitide.workflow import comparison, costs
from epitide.workflow.claims import forecasts
from epitide.workflow.claims.agreement import DISAGREES, Outcome, agreement
from epitide.workflow.claims.estimates import write_estimates
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.posteriors import posteriors_table
from epitide.workflow.claims.verdicts import claims_and_readings

CLAIM = Claim(statement="It is positive.", source="us", rule="above 0", evidence="figure")


def draws(rng, *shape):
    noise = rng.standard_normal((4, 500, *shape))
    return signal.lfilter([np.sqrt(0.75)], [1, -0.5], noise, axis=1)


def claims(estimates, status="converged", scale="quick"):
    listed = dict.fromkeys(estimates, CLAIM)
    return claims_and_readings(
        "study", listed, estimates, {"a": status}, scale=scale, simulated=False
    )[0]


def run(folder, seed, shift=0, spread=1, status="converged", scale="quick", **estimates):
    rng, by_draw = np.random.default_rng(seed), ("chain", "draw")
    posterior = xr.Dataset(
        {
            "r0": (by_draw, 3 + draws(rng)),
            "curve": ((*by_draw, "day"), shift + spread * draws(rng, 30)),
        },
        {"day": pd.date_range("2020-03-01", periods=30)},
    )
    fit = xr.DataTree.from_dict({"posterior": posterior})
    fit.attrs = {"format_version": FORMAT_VERSION, "status": status}
    save_fit(fit, folder / "study/fits/a.nc")
    found = {"r0": Estimate.of_draws(posterior.r0.to_numpy(), ["a"]), "exact": Estimate(2.0)}
    found |= {"speed": Estimate(2 + seed, error=0.01, timed=True)}
    tables = {
        "claims": claims(found | estimates, status, scale),
        "diagnostics": pd.DataFrame({"fit": ["a"], "status": status}),
        "posteriors": posteriors_table({"a": folder / "study/fits/a.nc"}, {"a": status}),
    }
    write_tables(folder / "study", tables)
    curve = summarise(posterior.curve).rename(columns={"day": "date"})
    mean = pd.DataFrame({"mean": [float(posterior.r0.mean())]})
    own = {"curve": curve, "mean": mean}
    write_tables(
        folder / "study/tables", {name: own[name].assign(fit="a", status=status) for name in own}
    )
    return str(folder)


def test_faithful_reruns_are_rejected_about_as_rarely_as_stated():
    rng, empty = np.random.default_rng(0), pd.DataFrame(columns=["fit", "status"])

    def outcome():
        found = {f"c{i}": Estimate.of_draws(9 + draws(rng), []) for i in range(10)}
        return Outcome(claims(found), empty, empty)

    tables = [agreement({"study": (outcome(), outcome())}) for _ in range(100)]
    assert sum((each.outcome == DISAGREES).any() for each in tables) <= 4
    assert np.sqrt((pd.concat(tables).errors ** 2).mean()) == pytest.approx(1.08, abs=0.1)


@pytest.mark.parametrize(
    ("change", "status", "said"),
    [
        ({}, 0, "agrees with the reference"),
        ({"shift": 0.5}, 1, "disagrees: a, median of curve[2020-03-15]"),
        ({"spread": 0.7}, 1, "disagrees: a, width of curve[2020-03-15]"),
        ({"exact": Estimate(2.01)}, 1, "exact: 2.01 against 2; it has no Monte Carlo error"),
        ({"speed": Estimate(-1, error=0.1, timed=True)}, 1, "'differs', not 'reproduced'"),
        ({"status": "not converged"}, 0, "not compared: fit a: 'not converged' in the rerun"),
        ({"scale": "paper"}, 2, "Compare runs of one scale"),
        ({"scale": "test"}, 2, "too short to judge by"),
        ({"exact": Estimate(2.0, enough=False, note="Too few.")}, 0, "3 of 3 claims"),
        ({"exact": Estimate(2.0, converged=False, note="Two are odd.")}, 0, "rerun. Two are odd"),
        ({"further": Estimate(1.0)}, 0, "claim further: missing from the reference"),
    ],
)
def test_the_exit_status_says_whether_a_rerun_agrees(change, status, said, tmp_path, capsys):
    assert main(["compare", run(tmp_path / "a", 1, **change), run(tmp_path / "b", 2)]) == status
    assert said in "".join(capsys.readouterr())


def test_a_run_that_mostly_did_not_converge_is_not_accepted(tmp_path, capsys):
    rerun = run(tmp_path / "a", 1, status="timed out", exact=Estimate(2.0, fits=["a"]))
    assert main(["compare", rerun, run(tmp_path / "b", 2)]) == 2
    assert "Too little of study" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("claims", ",error,", ",other,", "no column 'error'"),
        ("claims", "reproduced", "fine", "line 2: verdict cannot be 'fine'"),
        ("claims", ",2.0,", ",two,", "line 3: estimate cannot be 'two'"),
        ("posteriors", "a,r0,", "a,r0,x", "line 2: median cannot be 'x"),
        ("posteriors", None, None, "posteriors.csv: there is no such file"),
    ],
)
def test_a_damaged_table_is_named(name, old, new, said, tmp_path, capsys):
    rerun, path = run(tmp_path, 1), tmp_path / f"study/{name}.csv"
    path.write_text(path.read_text().replace(old, new)) if old else path.unlink()
    assert main(["compare", rerun, rerun]) == 2
    assert said in capsys.readouterr().err


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """A reference of two studies, which has neither fits nor tables."""
    folder = Path(run(tmp_path / "reference/quick", 2))
    for name in ("fits", "tables"):
        shutil.rmtree(folder / "study" / name)
    shutil.copytree(folder / "study", folder / "other")
    (path := folder / "other/claims.csv").write_text(
        path.read_text().replace("\nstudy,", "\nother,")
    )
    monkeypatch.setattr(comparison, "REFERENCE", folder.parent)


@pytest.mark.parametrize(
    ("part", "said"),
    [
        ("", ["study other: missing from the rerun", "1 of 2 studies, 1 of 1 fit, 3 of 3 claims"]),
        ("study", ["tables curve; mean: missing from the reference", "Compared in study: 1 of 1"]),
        ("study/fits/a.nc", ["Compared in study: 1 of 1 fit."]),
        ("study/tables/curve.csv", ["Compared in study: 1 of 1 fit, 0 of 1 table."]),
    ],
)
def test_any_part_meets_the_shipped_reference_and_says_how_far(
    part, said, shipped, tmp_path, capsys
):
    assert main(["compare", f"{run(tmp_path / 'a', 1)}/{part}"]) == 0
    printed = capsys.readouterr().out
    assert all(each in printed for each in said), printed
    assert main(["compare", f"{run(tmp_path / 'b', 1, shift=0.5)}/{part}"]) == 1


def test_an_unfinished_run_has_its_fits_compared_at_the_scale_of_its_path(
    shipped, tmp_path, capsys
):
    fits = Path(run(tmp_path / "whole", 1), "study/fits")
    for name in ("quick-narrow", "elsewhere"):
        shutil.copytree(fits, tmp_path / name / "study/fits")
    assert main(["compare", str(tmp_path / "quick-narrow")]) == 0
    assert "claims r0; exact; speed: missing from the rerun" in capsys.readouterr().out
    assert main(["compare", str(tmp_path / "elsewhere/study/fits/a.nc")]) == 2
    assert "tell its scale" in capsys.readouterr().err


def test_a_fit_that_was_remade_after_its_summaries_is_read_itself(tmp_path):
    rerun, moved = run(tmp_path / "a", 1), run(tmp_path / "moved", 1, shift=0.5)
    shutil.copyfile(f"{moved}/study/fits/a.nc", fit := Path(rerun, "study/fits/a.nc"))
    os.utime(fit, (later := fit.stat().st_mtime + 5, later))
    assert main(["compare", rerun, run(tmp_path / "b", 2)]) == 1


@pytest.mark.parametrize(
    ("part", "change", "status", "said"),
    [
        ("fits/a.nc", {}, 0, "1 of 1 fit"),
        ("fits/a.nc", {"spread": 0.7}, 1, "width of curve"),
        ("tables/curve.csv", {}, 0, "1 of 1 table"),
        ("tables/curve.csv", {"shift": 2.5}, 1, "interval in 30 of the 30 rows"),
        ("tables/mean.csv", {}, 2, "have no Monte Carlo error to judge by"),
        ("tables/mean.csv", {"seed": 2}, 0, "1 of 1 table"),
    ],
)
def test_two_files_are_compared_wherever_they_lie(part, change, status, said, tmp_path, capsys):
    paths = [str(tmp_path / f"{name}{Path(part).suffix}") for name in ("mine", "theirs")]
    for path, options in zip(paths, [{"seed": 1} | change, {"seed": 2}], strict=True):
        shutil.copy(Path(run(tmp_path / "run", **options), "study", part), path)
    assert main(["compare", *paths]) == status
    assert said in capsys.readouterr().out


def test_a_table_stands_for_the_fits_and_claims_that_its_study_declares(tmp_path, capsys):
    (folder := tmp_path / "paper/model_expansion/tables").mkdir(parents=True)
    (folder / "table_1_readings.csv").write_text("ours\n1\n")
    assert main(["compare", str(folder / "table_1_readings.csv")]) == 2
    said = capsys.readouterr().out
    assert "fits greece-sbm; greece-mbm: missing from the rerun" in said
    assert "claims sbm_looic; sbm_p_loo; sbm_dic; sbm_p_dic and 5 more" in said


def test_an_unfinished_studys_stored_estimates_are_compared(tmp_path, capsys):
    kept = pd.read_csv(REFERENCE / "paper/outbreak_estimators/claims.csv", index_col="claim")
    folder = tmp_path / "paper/outbreak_estimators"
    write_tables(folder / "tables", {"country_r0": pd.DataFrame({"r0": [1]})})
    for factor, status in ((1, 0), (1.01, 1)):
        estimate = Estimate(factor * kept.estimate["sweden_r0"])
        write_estimates(folder / "estimates/early_growth.json", {"sweden_r0": estimate}, str)
        assert main(["compare", str(folder)]) == status
        assert f"1 of {len(kept)} claims" in capsys.readouterr().out


def test_one_cut_off_is_too_few_for_a_verdict_but_is_no_failure_to_converge(monkeypatch):
    predicted = xr.DataArray(np.exp(draws(np.random.default_rng(0), 3)))
    monkeypatch.setattr(forecasts, "held_out", lambda *_: (predicted, predicted[0, 0]))
    estimate = forecasts.crps_ratio(SimpleNamespace(fit=str), ["a"], ["a"], "deaths", None)
    (row,) = claims({"ratio": estimate}).itertuples()
    assert (row.verdict, row.converged) == ("inconclusive", 1)


def test_runs_that_differ_on_purpose_are_drawn_over_each_other(tmp_path, monkeypatch, capsys):
    drawn, save = {}, theme.save

    def keeping(figure, paths, warning, notes):
        drawn[paths[0].stem] = figure, warning
        save(figure, paths, warning, notes)

    monkeypatch.setattr(theme, "save", keeping)
    runs = (
        run(tmp_path / "test-high", 1, shift=5, scale="test", status="not converged"),
        run(tmp_path / "test-simulated", 2, scale="test"),
    )
    out = tmp_path / "out"
    assert main(["compare", *runs, "--out", str(out)]) == 0
    assert set(drawn) == {"study-curve", "study-mean", "study-claims"}
    assert len([*out.glob("*.png"), *out.glob("*.pdf")]) == 6
    figure, warning = drawn["study-curve"]
    levels = {line.get_label(): line.get_ydata().mean() for line in figure.axes[0].lines}
    assert levels == pytest.approx({"test-high": 5, "test-simulated": 0}, abs=0.1)
    assert warning == "simulated data; not converged: a in test-high"
    assert "exact" in set(pd.read_csv(out / "comparison.csv").subject)

    fits = [f"{each}/study/fits/a.nc" for each in runs]
    (out / "a-curves.png").write_text("mine")
    assert main(["compare", *fits, "--out", str(out)]) == 2
    assert "a-curves.png was not written by Epitide" in capsys.readouterr().err
    assert (out / "a-curves.png").read_text() == "mine"
    (out / "a-curves.png").unlink()
    assert main(["compare", *fits, "--out", str(out)]) == 0
    assert {path.stem for path in out.glob("*.png")} == {"a-curves", "a-parameters"}


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ("a/study/fits/a.nc", "a/study/tables/mean.csv", "Name two of a kind"),
        ("a", "a/study/fits/a.nc", "Name two of a kind"),
        ("absent", "a", "there is no such file or folder"),
        (".", "a", "holds whole runs"),
        ("a/study/fits", "a", "there is no fit, table or claim here"),
    ],
)
def test_what_cannot_be_paired_is_refused(first, second, said, tmp_path, capsys):
    run(tmp_path / "a", 1)
    assert main(["compare", str(tmp_path / first), str(tmp_path / second)]) == 2
    assert said in capsys.readouterr().err


def test_the_costs_of_finished_jobs_are_summed_by_rule(tmp_path):
    for name in "ab":
        used = costs.meter("fit_study")
        sum(range(3 * 10**7))
        (tmp_path / f"{name}.log").write_text(f"converged\n{used()}\n")
    (tmp_path / "failed.log").write_text("no room\n")
    (row,) = costs.by_rule(tmp_path).itertuples()
    assert (row.rule, row.jobs) == ("fit_study", 2)
    assert row.cpu_seconds > row.longest_cpu_seconds > 0 and 50 < row.peak_mb < 50_000
