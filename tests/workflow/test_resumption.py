"""Work that a job had finished is not done again, unless anything that it came from has changed."""

from dataclasses import replace
from pathlib import Path

import pytest

from epitide.workflow import spares
from epitide.workflow.job import Job
from epitide.workflow.records import recording
from epitide.workflow.steps import resuming

OUTPUT = Path("results/test/table.csv")
JOB = Job({"kind": "batch", "seed": 1}, [str(OUTPUT)], "log", inputs=["in.csv"])
CHANGES = [
    pytest.param(lambda: JOB, True, id="nothing"),
    pytest.param(lambda: replace(JOB, task=JOB.task | {"seed": 2}), False, id="task"),
    pytest.param(lambda: Path("in.csv").write_text("2") and JOB, False, id="input"),
    pytest.param(lambda: [each.write_text("?") for each in left()] and JOB, False, id="damage"),
]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text("1")
    OUTPUT.parent.mkdir(parents=True)


def left():
    return [path for path in Path(".snakemake").rglob("*") if path.is_file()]


@pytest.mark.parametrize(("changed", "holds"), CHANGES)
def test_a_step_is_reused_only_by_the_same_job(changed, holds):
    with pytest.raises(KeyboardInterrupt), resuming(JOB) as once:
        once("first", lambda: "old")
        raise KeyboardInterrupt
    with resuming(changed()) as once:
        assert once("first", lambda: "new") == ("old" if holds else "new")
        assert once("second", lambda: "new") == "new"
    assert all(path.read_text() == "?" for path in left())


@pytest.mark.parametrize(("changed", "holds"), CHANGES)
def test_an_output_that_went_with_its_failed_group_is_not_made_again(changed, holds, monkeypatch):
    def attempt(job, text):
        with recording(job):
            spares.run(job, lambda _: OUTPUT.write_text(text))

    monkeypatch.setenv(spares.WANTED, "1")
    attempt(JOB, "old")
    OUTPUT.unlink()
    spares.sweep(Path.cwd())
    attempt(changed(), "new")
    assert OUTPUT.read_text() == ("old" if holds else "new")
    spares.sweep(Path.cwd())
    assert not left()
