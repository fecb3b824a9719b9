"""Interrupts, crashes, kills and lost readers cost as little as they can."""

import os
import signal
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import psutil
import pytest

import epitide
from epitide.analyses.archive import packed, unpacked
from epitide.analyses.rt import methods
from epitide.analyses.workers import CrashError
from epitide.cli.main import main
from epitide.report.contents import Place

FLAGS = ["in.csv", "--generation-time", "5,2", "--method", "cori", "--group-column", "place"]
EPITIDE = [sys.executable, "-c", "import sys, epitide.cli.main as cli; sys.exit(cli.main())"]


@pytest.fixture(autouse=True)
def _counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dates, rng = pd.date_range("2024-01-01", periods=60), np.random.default_rng(0)
    tables = [
        pd.DataFrame({"date": dates, "place": name, "cases": rng.poisson(100, 60)}) for name in "ab"
    ]
    pd.concat(tables).to_csv("in.csv", index=False)


@pytest.fixture
def fits(monkeypatch):
    """The regions fitted so far, and what is to befall each region's next fit."""
    made, faults, cori = [], {}, methods.METHODS["cori"]

    def fit(data, spec, sampler, seed, name, cores):
        made.append(name)
        if isinstance(fault := faults.pop(name, None), BaseException):
            raise fault
        found = cori.fit(data, spec, sampler, seed, name, cores)
        found.attrs["status"] = fault or found.attrs["status"]
        return found

    monkeypatch.setitem(methods.METHODS, "cori", replace(cori, fit=fit))
    return made, faults


def test_an_interrupted_rt_resumes_with_the_same_results(tmp_path, fits):
    made, faults = fits
    assert main(["rt", *FLAGS, "--hubverse", "--out", "whole"]) == 0
    faults["b"] = KeyboardInterrupt()
    assert main(["rt", *FLAGS, "--hubverse", "--out", "out"]) == 130
    assert main(["rt", *FLAGS, "--hubverse", "--out", "out"]) == 0
    assert made == [*"ab", *"ab", "b"]
    assert sorted(os.listdir("out")) == sorted(os.listdir("whole"))  # noqa: PTH208
    for path in (*tmp_path.glob("whole/*.csv"), *tmp_path.glob("whole/*/*.png")):
        assert path.read_bytes() == ("out" / path.relative_to(tmp_path / "whole")).read_bytes()
    assert epitide.load_fit("out/fit.nc").equals(epitide.load_fit("whole/fit.nc"))


def test_a_resumed_rt_notices_changed_counts(fits):
    made, faults = fits
    faults["b"] = KeyboardInterrupt()
    main(["rt", *FLAGS])
    table = pd.read_csv("in.csv")
    table.assign(cases=table.cases + (table.index == 30)).to_csv("in.csv", index=False)
    assert main(["rt", *FLAGS]) == 0
    assert made == [*"abab"]


@pytest.mark.parametrize("fault", [CrashError("Ended"), MemoryError(), OSError(5, ""), "timed out"])
def test_a_backtest_does_not_keep_a_passing_fault(fault, fits):
    made, faults = fits
    faults["b"] = fault
    given = {"method": "cori", "group_column": "place", "origins": "2024-02-10", "resume_in": "to"}
    assert "method" not in " ".join(epitide.backtest("in.csv", (5, 2), **given).notes)
    scores = epitide.backtest("in.csv", (5, 2), **given).tables["scores"]
    assert made == [*"abb"]
    assert set(scores.location) == {"a", "b"} and set(scores.status) == {"converged"}


def test_a_backtest_keeps_only_checkpoints_that_its_settings_can_use(tmp_path):
    def days(*more):
        assert main(["backtest", *FLAGS, "--only", "a", "--out", "out", "--origins", *more]) == 0
        return sorted(path.name[8:10] for path in tmp_path.glob("out/origins/2024*"))

    assert days("2024-02-03") == ["03"]
    assert days("2024-02-10") == ["03", "10"]
    (tmp_path / "out/origins/notes.checkpoint").touch()
    assert days("2024-02-10", "--seed", "2") == ["10"]
    assert (tmp_path / "out/origins/notes.checkpoint").exists()


def test_an_archive_gives_back_each_kind_of_value():
    row = {"day": pd.Timestamp("2024-01-02"), "none": pd.NaT, 1: (np.float64(0.1), np.int64(2))}
    value = Place("Zürich", "", "", ["a"], row | {"rates": np.array([1.0, np.inf]), "x": None})
    assert repr(unpacked(packed(value))) == repr(value)


@pytest.mark.slow
@pytest.mark.parametrize("closing", ["2>&1 | true", ">&- 2>&-"])
def test_results_are_saved_though_nobody_reads_the_output(closing, tmp_path):
    shell = ["bash", "-o", "pipefail", "-c", f'"$@" {closing}', "-"]
    subprocess.run([*shell, *EPITIDE, "rt", *FLAGS, "--only", "a"], check=True)
    assert len(pd.read_csv("epitide-rt/forecast.csv")) and (tmp_path / "epitide-rt/fit.nc").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_that_a_full_disk_lost_is_a_failure():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        command = [*EPITIDE, "r0", "final-size", "--infected", "239", "--population", "651"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, check=False)
    assert done.returncode == 1 and "No space left" in done.stderr


def test_sigterm_clears_up_as_an_interrupt_does(tmp_path, monkeypatch):
    monkeypatch.setattr("epitide.analyses.results._draw", lambda _: signal.raise_signal(15))
    assert main(["rt", *FLAGS, "--only", "a", "--out", "out"]) == 143
    assert not any((tmp_path / "out").iterdir())


def test_no_worker_outlives_a_killed_parent():
    code = """if True:
        import time
        from epitide.analyses import workers
        list(workers.each(lambda _: print(flush=True) or time.sleep(600), range(2), 2))
    """
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() and parent.stdout.readline()
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
        try:
            parent.communicate(timeout=60)  # until all that share the pipe have ended
        finally:
            left = psutil.wait_procs(children, timeout=1)[1]
            alive = [each for each in left if each.status() != psutil.STATUS_ZOMBIE]
            for each in alive:
                each.kill()
    assert len(children) >= 2 and not alive
