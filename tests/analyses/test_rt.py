import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import epitide
from epitide.cli.main import main

DATES = pd.date_range("2021-01-04", periods=98)


def epidemic(r, seeds, seed, weekday=1.0, noise=None):
    """A branching process of individuals in continuous time, who are counted after a delay."""
    rng, r = np.random.default_rng(seed), np.pad(r, (28, 0), "edge")
    generation, everyone = rng.uniform(-6, 0, 6 * seeds), []
    while len(generation):
        everyone.append(generation)
        attempts = np.repeat(generation, rng.poisson(r.max(), len(generation)))
        attempts += stats.gamma.rvs(6.25, scale=0.8, size=len(attempts), random_state=rng)
        attempts = attempts[(attempts >= 0) & (attempts < len(r))]
        generation = attempts[rng.random(len(attempts)) < r[attempts.astype(int)] / r.max()]
    times = np.concatenate(everyone)
    days = np.floor(times + rng.gamma(4, 1.25, len(times))).astype(int) - 28
    counts = np.bincount(days[days >= 0], minlength=len(DATES))[: len(DATES)]
    kept = np.resize(weekday, len(DATES)) * (rng.beta(noise, noise, len(DATES)) if noise else 1)
    return pd.DataFrame({"date": DATES, "cases": rng.binomial(counts, kept)})


STEPS = np.repeat([1.25, 0.8, 1.15], [30, 35, 33])
KINDS = {
    "steps": lambda: epidemic(STEPS, 20, 1),
    "weekdays and noise": lambda: epidemic(STEPS, 40, 2, [1, 0.9, 0.9, 0.9, 0.8, 0.5, 0.3], 15),
    "gaps": lambda: epidemic(STEPS, 20, 3).drop([*range(40, 48), 60, 61, 70]),
    "weekly totals": lambda: epidemic(STEPS, 20, 4).resample("7D", on="date").sum().reset_index(),
    "low counts": lambda: epidemic(STEPS, 2, 5),
}


@pytest.mark.parametrize(
    ("kind", "method"), [*((kind, "nuts") for kind in KINDS), ("weekly totals", "walk")]
)
def test_intervals_of_r_cover_an_independent_simulators_truth(kind, method):
    table = KINDS[kind]()
    results = epitide.estimate_rt(
        table, (5, 2), (5, 2.5), method=method, week_date="start" if "weekly" in kind else None
    )
    assert results.fits["all"].constant_data["count"].sum() == table.cases.sum()
    rt = results.tables["rt"].query("support == 'data' and date >= '2021-01-04'")
    truth = STEPS[(rt.date - DATES[0]).dt.days]
    assert len(rt) > 30
    covered = (rt.lower <= truth) & (truth <= rt.upper)
    # The default blurs a step over a week on each side, as the manual says.
    near_a_step = (abs((rt.date - DATES[30]).dt.days) <= 7) | (
        abs((rt.date - DATES[65]).dt.days) <= 7
    )
    assert covered[~near_a_step].mean() >= 0.9
    assert covered.mean() >= (0.85 if method == "walk" else 0.7)
    assert (rt.upper - rt.lower).median() < 0.7
    assert results.tables["rt"].support.iloc[-1] == "prior"
    assert "partial" in set(results.tables["rt"].support.iloc[-10:])
    assert len(results.tables["forecast"]) == (2 if "weekly" in kind else 14)


@pytest.mark.parametrize("method", ["nuts", "walk", "exact", "cori"])
@pytest.mark.parametrize("rate", [0.04, -0.04])
def test_a_trend_already_under_way_does_not_distort_the_first_r(method, rate):
    table = pd.DataFrame(
        {"date": DATES[:35], "cases": np.round(200 * np.exp(rate * np.arange(35)))}
    )
    rt = epitide.estimate_rt(table, (5, 2), method=method, cumulative=False).tables["rt"]
    np.testing.assert_allclose(rt["median"], (1 + rate * 0.8) ** 6.25, atol=0.07)


@pytest.mark.parametrize("method", ["nuts", "exact", "cori"])
def test_an_epidemic_that_dies_out_leaves_r_to_the_prior(method):
    table = pd.DataFrame({"date": DATES[:50], "cases": [2, 3, 5, 4, 6, 3, 2, 2, 1, 1] + [0] * 40})
    results = epitide.estimate_rt(table, (5, 2), method=method)
    assert all(each.notna().all(axis=None) for each in results.tables.values())
    last = results.tables["rt"].iloc[-1]
    assert last.support == "prior" and last.upper > 3 * last.lower


def cori_command(file, out, *more, generation_time="5,2"):
    options = ["--generation-time", generation_time, "--method", "cori", "--out", str(out)]
    return main(["rt", str(file), *options, *more])


def test_groups_stay_text_and_one_failure_loses_no_other(tmp_path, capsys):
    names, counts = ["=cmd()", "<script>", "../x"], epidemic(STEPS, 20, 1)
    unusable = [counts.assign(place="none", cases=0), counts.drop(20).assign(place="gap")]
    table = pd.concat([*(counts.assign(place=name) for name in names), *unusable])
    table.to_csv(tmp_path / "in.csv", index=False)
    out = tmp_path / "deep/out"
    assert cori_command(tmp_path / "in.csv", out, "--group-column", "place", "--hubverse") == 0
    said = capsys.readouterr().err
    assert said.count("every count is zero") == 1 and "Left out 'none'" in said
    assert "in.csv, group 'gap': 2021-01-24 has no count of its own" in said
    assert {path.name for path in out.glob("*.*")} == {
        *("rt.csv", "infections.csv", "forecast.csv", "forecast_hubverse.csv"),
        *("overview.csv", "warnings.csv", "settings.yaml", "report.html", "fit.nc", ".written"),
    }
    rt = pd.read_csv(out / "rt.csv")
    assert list(rt) == ["date", "median", "lower", "upper", "support", "group"]
    assert set(rt.group) == {"'=cmd()", "<script>", "../x"}
    assert "<script>" not in (out / "report.html").read_text()
    assert [path.name for path in out.parent.iterdir()] == ["out"]
    assert {
        child.attrs["name"] for child in epitide.load_fit(out / "fit.nc").children.values()
    } == set(names)
    hub = pd.read_csv(out / "forecast_hubverse.csv")
    assert (
        len(hub) == 3 * 14 * 23
        and hub.groupby(["location", "horizon"]).value.is_monotonic_increasing.all()
    )


def test_a_failed_run_never_replaces_earlier_results(tmp_path, monkeypatch, capsys):
    epidemic(STEPS, 20, 1).to_csv(tmp_path / "in.csv", index=False)
    paths = tmp_path / "in.csv", tmp_path / "out"
    assert cori_command(*paths) == 0
    assert "R on 2021-04-11 was" in capsys.readouterr().out
    before = {path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()}
    assert cori_command(*paths, generation_time="5,-2") == 2

    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("epitide.report.page.render", interrupted)
    assert cori_command(*paths, generation_time="9,2") == 130
    assert {
        path: path.read_bytes() for path in (tmp_path / "out").rglob("*") if path.is_file()
    } == before


def test_results_replace_an_earlier_runs_files_but_never_an_input(tmp_path, capsys):
    file, out = tmp_path / "infections.csv", tmp_path / "out"
    epidemic(STEPS, 20, 1).to_csv(file, index=False)
    assert cori_command(file, tmp_path) == 2
    assert "is an input" in capsys.readouterr().err
    assert cori_command(file, out, "--hubverse") == cori_command(file, out) == 0
    assert not (out / "forecast_hubverse.csv").exists()

    (out / ".written").write_text((out / ".written").read_text() + "edited.csv")
    assert cori_command(file.rename(out / "edited.csv"), out) == 0
    assert (out / "edited.csv").exists()


@pytest.mark.slow
def test_results_do_not_depend_on_the_users_pytensor_and_numba_settings(tmp_path):
    epidemic(STEPS, 20, 1).head(28).to_csv(tmp_path / "in.csv", index=False)
    theirs = {
        "PYTENSOR_FLAGS": "floatX=float32,mode=FAST_COMPILE,warn_float64=raise",
        "NUMBA_DISABLE_JIT": "1",
        "NUMBA_OPT": "0",
    }
    for folder, variables in (("theirs", theirs), ("usual", {})):
        command = [Path(sys.executable).with_name("epitide"), "rt", "in.csv", "--out", folder]
        subprocess.run(
            [*command, "--generation-time", "5,2"],
            cwd=tmp_path,
            env=os.environ | variables,
            check=True,
        )
    assert (tmp_path / "theirs/rt.csv").read_text() == (tmp_path / "usual/rt.csv").read_text()


def test_help_and_refusals_need_no_compiler(tmp_path):
    (tmp_path / "in.csv").write_text("date,cases\n2020-01-01,-1\n")
    code = (
        "import sys; from epitide.cli.main import main; assert main(sys.argv[1:]) == 2; assert "
        "'numba' not in sys.modules"
    )
    subprocess.run(
        [sys.executable, "-c", code, "rt", "in.csv", "--generation-time", "5,2"],
        cwd=tmp_path,
        check=True,
    )
