"""No run loses a file, and none leaves a stale one."""

import os
import shutil

import numpy as np
import pandas as pd
import pytest

import epitide
from epitide.analyses import results
from epitide.analyses.folder import Folder
from epitide.analyses.rt import plan
from epitide.cli.main import main
from epitide.files import locked

CORI = ["--generation-time", "5,2", "--method", "cori"]
ORIGIN = ["--origins", "2024-02-10"]


@pytest.fixture(autouse=True)
def _counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cases = np.random.default_rng(0).poisson(100, 60)
    table = pd.DataFrame({"date": pd.date_range("2024-01-01", periods=60), "cases": cases})
    table.to_csv("in.csv", index=False)


@pytest.fixture
def no_fit(monkeypatch):
    return lambda: monkeypatch.setattr(plan.Plan, "each", lambda *_: pytest.fail("it was fitted"))


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def write(folder, *names, inputs=(), text="ours"):
    with Folder(folder, inputs).replacing() as aside:
        for name in names:
            (aside / name).parent.mkdir(exist_ok=True)
            (aside / name).write_text(text)


@pytest.mark.parametrize(
    ("command", "name"),
    [
        *((["rt"], name) for name in ("forecast.csv", "report.html", "figures/rt.png", "fit.nc")),
        (["rt", "--hubverse"], "forecast_hubverse.csv"),
        (["backtest", *ORIGIN], "forecasts.csv"),
    ],
)
def test_a_users_file_is_refused_before_the_fit(command, name, tmp_path, no_fit, capsys):
    (tmp_path / "out/figures").mkdir(parents=True)
    (tmp_path / "out" / name).write_text("mine")
    no_fit()
    assert main([command[0], "in.csv", *command[1:], *CORI, "--out", "out"]) == 2
    assert f"{name} was not written by Epitide" in capsys.readouterr().err
    assert content(tmp_path / "out") == {name: b"mine"}


def test_an_analysis_is_refused_before_its_fit(tmp_path, monkeypatch, capsys):
    main(["init", "nowcast", "."])
    (tmp_path / "chain_ladder.csv").write_text("mine")
    monkeypatch.setattr("epitide.models.fitting.fit", lambda *_: pytest.fail("it was fitted"))
    assert main(["fit", ".", "--out", "."]) == 2
    assert "chain_ladder.csv was not written" in capsys.readouterr().err


def test_a_changed_file_is_neither_replaced_nor_deleted(tmp_path):
    write(out := tmp_path / "out", "a.csv", "b.csv", "fit.nc", "settings_2.yaml", "figures/a.png")
    times = (out / "b.csv").stat()
    (out / "b.csv").write_text("mine")  # of the same size, and with the same time
    os.utime(out / "b.csv", ns=(times.st_atime_ns, times.st_mtime_ns))
    before = content(out)
    with pytest.raises(epitide.InputError, match=r"b\.csv has been changed"):
        write(out, "a.csv", "b.csv", text="new")
    assert content(out) == before
    write(out, "a.csv", text="new")
    assert content(out) | {".written": 0} == {"a.csv": b"new", "b.csv": b"mine", ".written": 0}


@pytest.mark.parametrize("target", ["in.csv", "nowhere"])
def test_a_link_is_not_replaced(target, tmp_path):
    write(tmp_path, "a.csv", text=(tmp_path / "in.csv").read_text())
    (tmp_path / "a.csv").unlink()
    (tmp_path / "a.csv").symlink_to(target)
    with pytest.raises(epitide.InputError, match=r"a\.csv"):
        write(tmp_path, "a.csv")
    write(tmp_path, "b.csv")
    assert (tmp_path / "a.csv").is_symlink()


def test_our_own_file_stays_while_it_is_an_input_by_any_name(tmp_path):
    write(out := tmp_path / "out", "a.csv")
    (link := tmp_path / "link.csv").symlink_to(out / "a.csv")
    with pytest.raises(epitide.InputError, match="is an input"):
        write(out, "a.csv", inputs=[link])
    write(out, "b.csv", inputs=[link])
    assert link.exists()
    write(out, "b.csv")
    assert not link.exists()


def test_a_record_cannot_name_a_file_outside_its_folder(tmp_path):
    (out := tmp_path / "out").mkdir()
    (out / ".written").write_text(f"../in.csv\n{tmp_path / 'in.csv'}")
    write(out, "a.csv")
    assert (tmp_path / "in.csv").exists()


def test_a_record_of_names_alone_vouches_for_files_that_are_older_than_it(tmp_path):
    (old := tmp_path / "old").mkdir()
    for name, time in {"a.csv": 1, "fit.nc": 1, ".written": 2, "edited.csv": 3}.items():
        (old / name).write_text("a.csv\nedited.csv\nfit.nc")
        os.utime(old / name, (time, time))
    with pytest.raises(epitide.InputError, match=r"edited\.csv has been changed"):
        write(old, "edited.csv")
    for out in (shutil.copytree(old, tmp_path / "copy"), old):
        write(out, "a.csv")
        assert set(content(out)) == {"a.csv", "edited.csv", ".written"}


def test_what_a_killed_run_left_goes_but_not_what_a_live_one_is_writing(tmp_path):
    names = {"killed00": "rt.csv", "running0": "rt.csv", "thoughts": "mine.txt"}
    for name, file in names.items():
        (tmp_path / f".unfinished-{name}").mkdir()
        (tmp_path / f".unfinished-{name}" / file).touch()
    with locked(tmp_path / ".unfinished-running0/.lock"):
        write(tmp_path, "a.csv")
    assert {path.name[-8:] for path in tmp_path.glob(".unf*")} == {"running0", "thoughts"}


def test_a_backtest_keeps_the_rivals_in_its_own_folder_and_can_be_repeated(tmp_path):
    early = ["--hubverse", "--reference-date", ORIGIN[1]]
    assert main(["rt", "in.csv", *CORI, *early, "--out", "out"]) == 0
    rival = (tmp_path / "out/forecast_hubverse.csv").read_bytes()
    (tmp_path / "out/warnings.csv").unlink()  # a table without rows, which is refused
    for _ in range(2):
        assert main(["backtest", "in.csv", *CORI, *ORIGIN, "--against", "out", "--out", "out"]) == 0
    assert (tmp_path / "out/forecast_hubverse.csv").read_bytes() == rival
    assert not (tmp_path / "out/fit.nc").exists()


def test_settings_that_were_edited_or_given_stay(tmp_path):
    assert main(["rt", "in.csv", *CORI, "--out", "out"]) == 0
    again, settings = ["rt", "--settings", "out/settings.yaml"], tmp_path / "out/settings.yaml"
    settings.write_text(edited := settings.read_text().replace("horizon: 14", "horizon: 7"))
    assert main([*again, "--seed", "2", "--out", "out"]) == 0
    assert settings.read_text() == edited
    assert "seed: 2" in (tmp_path / "out/settings_2.yaml").read_text()


def test_a_file_that_appears_during_the_run_loses_neither_itself_nor_the_results(
    tmp_path, monkeypatch, capsys
):
    real = results.Results._write

    def meanwhile(self, folder):
        (tmp_path / "out/rt.csv").write_text("mine")
        real(self, folder)

    monkeypatch.setattr(results.Results, "_write", meanwhile)
    assert main(["rt", "in.csv", *CORI, "--out", "out"]) == 2
    (spare,) = (tmp_path / "out").glob("*/report.html")
    assert f"results are in {spare.parent}" in capsys.readouterr().err
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"rt.csv", spare.parent.name}
    assert (tmp_path / "out/rt.csv").read_text() == "mine"


def test_init_writes_through_no_link(tmp_path):
    (tmp_path / "triangle.csv").symlink_to("unmounted/triangle.csv")
    assert main(["init", "nowcast", "."]) == 2
    assert (tmp_path / "triangle.csv").is_symlink()
