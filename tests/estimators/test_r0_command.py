import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from epitide.analyses.r0 import from_growth
from epitide.cli.main import main
from epitide.estimators.early_growth import fit_growth
from epitide.parts.delays import gamma_delay

DAYS = np.arange(42)
RISING = (50 * np.exp(0.1 * DAYS)).round()
TRUE_R0 = (1 + 0.1 * 2**2 / 5) ** (5 / 2) ** 2
GROWTH = "growth {file} --generation-time 5,2 --no-cumulative"


def series(counts, step="D"):
    dates = pd.date_range("2020-03-02", periods=len(counts), freq=step)
    return pd.DataFrame({"date": dates, "cases": pd.array(counts).astype("Int64")})


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, table=None):
        file = tmp_path / "cases.csv"
        if table is not None:
            table.to_csv(file, index=False)
        status = main(["r0", *(word.format(file=file) for word in command.split())])
        return status, *capsys.readouterr()

    return run


def test_final_size_prints_exercise_25_with_its_assumptions(run):
    _, out, _ = run("final-size --infected 239 --population 651")
    assert "R0: 1.246 (95% interval 1.022 to 1.471)" in out
    assert "coverage: 19.8%" in out
    assert "homogeneous mixing" in out


def test_final_size_gives_exercise_16_as_json(run):
    _, out, _ = run("final-size --infected 200 --population 1000 --immune .5 --efficacy .9 --json")
    answer = json.loads(out)
    assert answer["r0_lower"] < answer["r0"] < answer["r0_upper"]
    assert answer["critical_coverage"] == pytest.approx(0.67609, abs=1e-5)
    assert answer["warnings"] == []


def test_a_weak_vaccine_and_a_minor_outbreak_are_pointed_out(run):
    assert "exceeds 100%" in run("final-size --infected 950 --population 1000 --efficacy 0.5")[1]
    assert "minor outbreak" in run("final-size --infected 3 --population 1000")[1]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        (series(RISING), ""),
        (series(RISING).drop([3, 4, 20]), ""),
        (series(RISING.reshape(-1, 7).sum(axis=1), "7D"), ""),
        (series(RISING.cumsum()).drop([5, 6, 12, 13]), "--cumulative"),
        (series(np.r_[RISING, RISING[::-1]]), "--end 2020-04-12"),
    ],
    ids=["daily", "gaps", "weekly", "totals with gaps", "window"],
)
def test_growth_recovers_r0(run, table, options):
    _, out, _ = run(f"{GROWTH} --json {options}", table)
    answer = json.loads(out)
    assert answer["r0"] == pytest.approx(TRUE_R0, rel=0.002)
    assert answer["r0_lower"] < TRUE_R0 < answer["r0_upper"]
    assert answer["critical_coverage"] == pytest.approx(1 - 1 / TRUE_R0, rel=0.005)
    assert answer["warnings"] == []


def test_counts_after_growth_has_slowed_are_left_out_unless_they_are_asked_for(run):
    table = series(np.minimum(RISING, 400))
    answer = json.loads(run(f"{GROWTH} --json", table)[1])
    assert answer["r0"] == pytest.approx(TRUE_R0, rel=0.03) and "left out" in answer["warnings"][0]
    asked = json.loads(run(f"{GROWTH} --json --end 2021-01-01", table)[1])
    assert asked["r0"] < 0.9 * TRUE_R0 and "probably higher" in asked["warnings"][0]


def outbreak(rng, r0, size):
    """A branching process with a generation time of 6.5,4, in which every infection is counted."""
    weights, counts = gamma_delay(6.5, 4)[1:], [2]
    while sum(counts) < size:
        recent = counts[::-1][: len(weights)]
        counts = (
            [*counts, rng.poisson(r0 * weights[: len(recent)] @ recent)] if any(recent) else [2]
        )
    return np.array(counts)


@pytest.mark.parametrize(("r0", "days", "rate"), [(3, 60, 0.05), (2, 200, 0.1), (1.6, 0, 0)])
def test_neither_lone_cases_before_an_outbreak_nor_its_early_luck_mislead(r0, days, rate):
    answers = []
    for rng in map(np.random.default_rng, range(20)):
        counts = np.r_[[1] * bool(days), rng.poisson(rate, days), outbreak(rng, r0, 1500)]
        dates = pd.date_range("2022-01-03", periods=len(counts))
        table = pd.DataFrame({"count": 1.0 * counts, "first_date": dates, "last_date": dates})
        answers.append(from_growth(table, 6.5, 4, 1))
    found = pd.DataFrame(answers)
    assert found.r0.median() == pytest.approx(r0, rel=0.04)
    assert ((found.r0_lower < r0) & (r0 < found.r0_upper)).sum() >= 17
    assert (found.r0_upper - found.r0_lower).median() < 0.25 * r0


def test_a_group_that_does_not_grow_leaves_the_others_their_answer(run):
    table = pd.concat([series(RISING).assign(area="up"), series(RISING[::-1]).assign(area="down")])
    status, out, err = run(f"{GROWTH} --group-column area --json", table)
    answer = json.loads(out)
    assert status == 0
    assert answer["groups"]["up"]["r0"] == pytest.approx(TRUE_R0, rel=0.002)
    assert list(answer["refused"]) == ["down"]
    assert "group 'down'" in err


@pytest.mark.parametrize(
    ("command", "counts", "cause"),
    [
        ("final-size --infected 0 --population 10", RISING, "No one"),
        ("final-size --infected 10 --population 10", RISING, "Everyone"),
        ("final-size --infected 6 --population 10 --immune 0.5", RISING, "More were infected"),
        ("final-size --infected 1 --population 10 --immune 50", RISING, "from 0 to 1"),
        (GROWTH, RISING[::-1], "do not clearly grow"),
        (GROWTH, np.full(30, 20), "do not clearly grow"),
        (f"{GROWTH} --start 2021-01-01", RISING, "period has 0"),
        (f"{GROWTH} --end March", RISING, "not a date"),
        (f"{GROWTH} --efficacy 90", RISING, "efficacy is 90"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, command, counts, cause):
    status, out, err = run(command, series(counts))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_the_commands_load_no_sampler(tmp_path):
    series(RISING).to_csv(tmp_path / "cases.csv", index=False)
    script = (
        "import sys; from epitide.cli.main import main\n"
        "assert main('r0 final-size --infected 5 --population 9'.split()) == 0\n"
        f"assert main('r0 {GROWTH.format(file='cases.csv')}'.split()) == 0\n"
        "assert not {'pymc', 'pytensor', 'arviz', 'numba', 'statsmodels'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_hidden_counts_neither_flatten_nor_steepen_the_growth(run):
    counts = np.random.default_rng(1).poisson(1.5 * np.exp(0.1 * DAYS))
    table = series(counts).assign(cases=np.where(counts < 20, "0-19", counts))
    answer = json.loads(run(f"{GROWTH} --json", table)[1])
    assert answer["growth_rate_lower"] < 0.1 < answer["growth_rate_upper"] < 0.135
    assert fit_growth(np.where(counts < 20, 9, counts)).upper < 0.1  # as the middles would say


def test_a_doubt_about_the_weeks_stands_beside_the_answer(run):
    table = series(RISING[::4], step="7D").assign(date=lambda t: t.date - pd.Timedelta(days=2))
    assert "dated on Saturdays" in run(GROWTH, table)[1]


def test_hidden_counts_alone_give_no_growth_rate(run):
    status, _, error = run(GROWTH, series(RISING).assign(cases="<5"))
    assert status == 2 and "not hidden" in error
