"""Keeping a finished study as the reference: for comparing reruns, planning, and `published`."""

import shutil
from pathlib import Path

from epitide.files import write_bytes, write_text
from epitide.tables import write_table
from epitide.workflow import costs
from epitide.workflow.origins import Origins
from epitide.workflow.study import StudyRun


def keep(study: StudyRun, reference: Path, every_table: bool = True) -> None:
    """Without `every_table`, only those that the report prints are kept."""
    run, unshown = study.folder.parent, set[Path]()
    if not every_table:
        unshown = {study.table(name) for name, each in study.page.tables.items() if not each.show}
    files = {path: path.read_bytes() for path in study.summarised() if path not in unshown}
    shutil.rmtree(folder := reference / run.name / study.name, ignore_errors=True)
    for path, content in files.items():
        write_bytes(folder / path.relative_to(study.folder), content)
    write_table(folder / "costs.csv", costs.by_rule(study.logs))
    seconds = costs.by_job(study.logs).cpu.droplevel("rule")
    write_table(folder / "jobs.csv", seconds.reset_index(name="cpu_seconds"))
    commits = Origins(run).commits(study.summarised())
    write_text(folder / "commits.txt", "".join(f"{each}\n" for each in commits))
