"""A user's `rt` or `backtest` as jobs of the workflow, beside the commands themselves."""

import json
import re
import sys
from contextlib import chdir
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from dry_runs import EPITIDE, call
from submissions import as_submission

import epitide
from epitide.analyses import blocks
from epitide.analyses.backtest.forecasts import forecasts_in
from epitide.analyses.rt import methods
from epitide.analyses.rt.plan import planned
from epitide.cli.main import main
from epitide.errors import InputError
from epitide.workflow.analysis import AnalysisRun
from epitide.workflow.settings import Analysis

FOLDER = "results/quick/analyses"
AWKWARD = "Zürich (all ages); 2024"
COMMON = "group_column: place\ngeneration_time: 5,2\n"
CORI = f"{COMMON}counts: in.csv\nmethod: cori\n"
NO_MIRROR = {"EPITIDE_MIRROR": "/no/such/mirror"}


def counts(places="abc"):
    dates, rng = pd.date_range("2024-01-01", periods=70), np.random.default_rng(0)
    wave = 100 * np.exp(0.5 * np.sin(np.arange(70) / 12))
    tables = ({"date": dates, "place": name, "cases": rng.poisson(wave)} for name in places)
    return pd.concat(map(pd.DataFrame, tables), ignore_index=True)


def run(folder, analyses, *arguments, status=0):
    (folder / "c.yaml").write_text(json.dumps({"analyses": analyses}))
    command = (EPITIDE, "run", *arguments, "--cores", "1", "--configfile", "c.yaml")
    done = call(folder, *command, status=status, **NO_MIRROR)
    return done.stdout + done.stderr


def stamps(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*.*") if path.is_file()}


def require_the_commands_results(folder, name, command):
    with chdir(folder):
        assert main([command, "--settings", "s.yaml", "--cores", "1", "--out", command]) == 0
    theirs = [*folder.glob(f"{command}/*.csv"), *folder.glob(f"{command}/figures/*")]
    assert len(theirs) >= 8
    for path in [*theirs, *folder.glob(f"{command}/*.yaml")]:
        ours = folder / FOLDER / name / path.relative_to(folder / command)
        assert ours.read_bytes() == path.read_bytes(), path.name


@pytest.mark.slow
def test_pooled_blocks_give_the_results_of_the_commands(tmp_path):
    table = counts("abcde")
    table.loc[table.place == "b", "cases"] = 0
    table.to_csv(tmp_path / f"{AWKWARD}.csv", index=False)
    (tmp_path / "s.yaml").write_text(
        f"{COMMON}counts: {AWKWARD}.csv\ndelay: 4,2\npool: true\nholidays: DE\nonly: [a, b, c, e]\n"
        "origins: 2023-12-01,2024-02-24\nsampler: {chains: 2, warmup: 30, draws: 20, retry: false}"
    )
    analyses = {"now": {"rt": "s.yaml", "blocks": 2}, "past": {"backtest": "s.yaml", "blocks": 2}}
    run(tmp_path, analyses, "analyses")
    require_the_commands_results(tmp_path, "now", "rt")
    require_the_commands_results(tmp_path, "past", "backtest")
    fits = (epitide.load_fit(tmp_path / each / "fit.nc") for each in ("rt", f"{FOLDER}/now"))
    assert next(fits).equals(next(fits))
    assert "every count is zero" in (tmp_path / FOLDER / "now/report.html").read_text()
    assert "No forecast at 2023-12-01" in (tmp_path / FOLDER / "past/report.html").read_text()
    assert not (tmp_path / "data").exists()


@pytest.mark.slow
def test_a_change_reruns_what_it_touches(tmp_path):
    table, analyses = counts(), {"flu": {"backtest": "s.yaml"}}
    (tmp_path / "snapshots").mkdir()

    def snapshot(day, extra=0):
        known = table[table.date <= day].assign(cases=table.cases + extra)
        known.to_csv(tmp_path / f"snapshots/{day}.csv", index=False)

    def remade(settings):
        """The origins that have new plans or blocks."""
        (tmp_path / "s.yaml").write_text(f"{COMMON}counts: snapshots\nmethod: cori\n{settings}")
        before = stamps(tmp_path / FOLDER)
        run(tmp_path, analyses, "analysis_flu")
        changed = {path for path, _ in stamps(tmp_path / FOLDER).items() - before.items()}
        assert tmp_path / FOLDER / "flu/scores.csv" in changed
        return {path.parent.name[5:] for path in changed if path.suffix == ".zip"}

    for day in ("2024-02-10", "2024-02-17", "2024-03-02"):
        snapshot(day)
    assert remade("origins: 2024-02-10") == {"02-10"}
    snapshot("2024-03-09")
    assert remade("origins: 2024-02-10,2024-02-17\nexclude: c") == {"02-17"}
    snapshot("2024-02-17", extra=1)
    assert remade("origins: 2024-02-10,2024-02-17") == {"02-17"}
    assert remade("origins: 2024-02-17\nseed: 2") == {"02-17"}
    assert len(list(tmp_path.glob(f"{FOLDER}/flu/origins/2024-02-17/.checkpoints/*"))) == 3
    require_the_commands_results(tmp_path, "flu", "backtest")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "dry"),
    [("origins: 2024-02-10\nhorizn: 3", ["-n"]), ("origins: 2024-02-10\nagainst: team.csv", [])],
)
def test_bad_settings_get_the_commands_message_before_any_fit(settings, dry, tmp_path, capsys):
    counts().to_csv(tmp_path / "in.csv", index=False)
    as_submission("2023-01-07", "a", [1], "cases").to_csv(tmp_path / "team.csv", index=False)
    (tmp_path / "s.yaml").write_text(CORI + settings)
    with chdir(tmp_path):
        assert main(["backtest", "--settings", "s.yaml"]) == 2
    message = re.sub(r"^[\w ]*[Ee]rror: ", "", capsys.readouterr().err.strip())
    said = run(tmp_path, {"flu": {"backtest": "s.yaml"}}, "analyses", *dry, status=1)
    assert len(message) > 30 and message in said and "Traceback" not in said
    assert not list(tmp_path.rglob("plan.zip"))


@pytest.mark.parametrize("name", ["{old}", "$(date)", "it's"])
def test_a_snapshots_name_cannot_become_a_wildcard_or_a_command(name, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / f"in/{name} 2024-01-06.csv").touch()
    (tmp_path / "s.yaml").write_text(f"{COMMON}counts: in")
    with pytest.raises(InputError, match=r"2024-01-06\.csv: .* Rename it"):
        AnalysisRun(Analysis(rt=str(tmp_path / "s.yaml")), tmp_path)


def test_the_jobs_are_known_without_the_counts_or_a_compiler(tmp_path):
    (tmp_path / "in.csv").write_bytes(b"\0 no table")
    (tmp_path / "s.yaml").write_text(f"{COMMON}counts: in.csv\norigins: 2024-02-03:2024-02-17")
    code = """if True:
        import pathlib, sys
        from epitide.workflow.run import Run
        entry = Run({"analyses": {"a": {"backtest": "s.yaml", "blocks": 4}}}).settings.analyses["a"]
        assert "epitide.analyses.rt.plan" not in sys.modules
        from epitide.workflow.analysis import AnalysisRun
        assert len(set(AnalysisRun(entry, pathlib.Path()).blocks())) == 3 * 4
        assert not {"pymc", "pytensor", "numba"} & set(sys.modules)
    """
    call(tmp_path, sys.executable, "-c", code)


def test_a_block_fits_only_regions_that_are_unfinished_or_changed(tmp_path, monkeypatch):
    made, faults, cori = [], {"b": MemoryError()}, methods.METHODS["cori"]

    def fit(data, spec, sampler, seed, name, cores):
        made.append(name)
        if name in faults:
            raise faults.pop(name)
        return cori.fit(data, spec, sampler, seed, name, cores)

    def block(table, share=(0, 1)):
        given = {"group_column": "place", "generation_time": (5, 2), "method": "cori"}
        plan = planned(table, given | {"reference_date": "2024-02-24"}, "options")
        blocks.save_plan(path := tmp_path / "plan.zip", plan)
        blocks.fit_block(tmp_path / "block.zip", path, forecasts_in, share, tmp_path / "kept", 1)
        return "".join(blocks.gathered(path, [tmp_path / "block.zip"], tmp_path / "other")[1])

    monkeypatch.setitem(methods.METHODS, "cori", replace(cori, fit=fit))
    table = counts()
    with pytest.raises(MemoryError):
        block(table)
    assert block(table) == "abc" and made == [*"abc", "b"]
    changed = (table.date > "2024-02-24") | (table.place == "c")
    assert block(table.assign(cases=table.cases + changed)) == "abc" and made[4:] == ["c"]
    assert [block(table, (number, 2)) for number in (0, 1)] == ["ab", "c"] and len(made) == 5
