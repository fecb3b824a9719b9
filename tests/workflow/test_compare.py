"""Reruns whose truth is known: autocorrelated normal draws, with or without a change."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import signal

from epitide.claims.agreement import DISAGREES, Outcome, agreement
from epitide.claims.findings import Estimate
from epitide.claims.posteriors import posteriors_table
from epitide.claims.verdicts import claims_table
from epitide.cli.main import main
from epitide.inference.store import save_fit
from epitide.report.outline import Claim
from epitide.tables import write_tables
from epitide.workflow import costs, reference

CLAIM = Claim(statement="It is positive.", source="us", rule="above 0", evidence="figure")


def draws(rng, *shape):
    noise = rng.standard_normal((4, 500, *shape))
    return signal.lfilter([np.sqrt(0.75)], [1, -0.5], noise, axis=1)


def claims(estimates, status="converged", scale="quick"):
    listed = dict.fromkeys(estimates, CLAIM)
    return claims_table("study", listed, estimates, {"a": status}, scale=scale, simulated=False)


def run(folder, seed, shift=0, spread=1, status="converged", scale="quick", **estimates):
    rng, by_draw = np.random.default_rng(seed), ("chain", "draw")
    posterior = xr.Dataset(
        {
            "r0": (by_draw, 3 + draws(rng)),
            "curve": ((*by_draw, "day"), shift + spread * draws(rng, 30)),
        },
        {"day": range(30)},
    )
    save_fit(xr.DataTree.from_dict({"posterior": posterior}), folder / "study/a.nc")
    found = {"r0": Estimate.of_draws(posterior.r0.to_numpy(), ["a"]), "exact": Estimate(2.0)}
    found |= {"speed": Estimate(2 + seed, error=0.01, timed=True)}
    tables = {
        "claims": claims(found | estimates, status, scale),
        "diagnostics": pd.DataFrame({"fit": ["a"], "status": status}),
        "posteriors": posteriors_table({"a": folder / "study/a.nc"}, {"a": status}),
    }
    write_tables(folder / "study", tables)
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
        ({"shift": 0.5}, 1, "disagrees: a, median of curve[14]"),
        ({"spread": 0.7}, 1, "disagrees: a, width of curve[14]"),
        ({"exact": Estimate(2.01)}, 1, "exact: 2.01 against 2; it has no Monte Carlo error"),
        ({"speed": Estimate(-1, error=0.1, timed=True)}, 1, "'differs', not 'reproduced'"),
        ({"status": "not converged"}, 0, "not compared: a: its status in the rerun is 'not conv"),
        ({"scale": "paper"}, 2, "Compare runs of one scale"),
        ({"scale": "test"}, 2, "checks no claim"),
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


def test_a_kept_run_is_the_default_reference_and_has_its_costs(tmp_path, monkeypatch):
    run(tmp_path / "ours", 1)
    (logs := tmp_path / "ours/logs/study").mkdir(parents=True)
    for name in "ab":
        used = costs.meter("fit_study")
        sum(range(3 * 10**7))
        (logs / f"{name}.log").write_text(f"converged\n{used()}\n")
    (logs / "failed.log").write_text("no room\n")
    monkeypatch.setattr(reference, "REFERENCE", tmp_path / "reference")
    reference.keep(tmp_path / "ours", "study", tmp_path / "reference/quick")
    assert main(["compare", run(tmp_path / "theirs", 2) + "/study"]) == 0
    (row,) = pd.read_csv(tmp_path / "reference/quick/study/costs.csv").itertuples()
    assert (row.rule, row.jobs) == ("fit_study", 2)
    assert row.cpu_seconds > row.longest_cpu_seconds > 0 and 50 < row.peak_mb < 50_000
