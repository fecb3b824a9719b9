"""The report of one study or of several, and the tables that join theirs."""

import json
import shlex
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.files import write_text
from epitide.home import HOME
from epitide.report.outline import Page
from epitide.report.page import Provenance, render
from epitide.report.papers import Paper
from epitide.report.retelling import retold
from epitide.report.section import Picture, Section
from epitide.tables import read_table, read_tables, write_table
from epitide.wording import listed
from epitide.workflow.job import Job
from epitide.workflow.layout import EMBEDDED
from epitide.workflow.origins import Foreign, Origins
from epitide.workflow.records import run_of
from epitide.workflow.settings import changes_in, study_module

_SCALES = {
    "test": "The test scale",
    "quick": "The quick scale: all the data, on thinned grids",
    "paper": "The paper scale: the published grids",
}
_SCALE_NOTES = {
    "test": "This is the test scale. Its chains are tiny, and its numbers mean nothing."
}


def run(job: Job) -> None:
    """A study's report also writes what it embeds. The joint one reads that, and joins tables."""
    task, outputs = job.task, job.outputs
    findings = [path for path in job.inputs if Path(path).name != EMBEDDED]
    config, folders = (
        task["config"],
        [Path(p).parent for p in findings if Path(p).name == "claims.csv"],
    )
    origins = Origins(run_of(outputs[0]))
    if Path(outputs[1]).name == EMBEDDED:
        _embed(Path(outputs[1]), Page(**task["pages"][folders[0].name]))
    sections = [_section(folder, task, Path(outputs[0]).parent, origins) for folder in folders]
    warnings = [_SCALE_NOTES[config["scale"]]] if config["scale"] in _SCALE_NOTES else []
    if config["data"] == "simulated":
        warnings.append(
            "This run uses simulated data in place of the real ones. It says nothing about "
            "any real epidemic."
        )
    if changed := changes_in(config):
        warnings.append(
            f"This run changes {listed(changed)}. Its verdicts are for those settings, but its "
            "captions describe the shipped ones."
        )
    if names := origins.names(findings, task["names"]):
        swaps = ", ".join(f"{own} in the place of {place}" for place, own in names.items())
        warnings.append(
            f"This run uses other data than the papers: {swaps}. The published claims that rest "
            "on those are not checked."
        )
    title = sections[0].page.title if len(sections) == 1 else "Which published results hold?"
    data_sets = task["data_sets"] | {
        name: _credited(name, each, task) for name, each in origins.foreign(findings).items()
    }
    commits = origins.commits(findings) if task["kept"] is None else task["kept"]
    provenance = Provenance(config, data_sets, task["sources"], commits)
    papers = {name: Paper(**each) for name, each in task["papers"].items()}
    page = render(title, _SCALES[config["scale"]], warnings, sections, provenance, papers)
    write_text(outputs[0], page)
    for path in (Path(each) for each in outputs if each.endswith(".csv")):
        parts = [getattr(section, path.stem) for section in sections]
        write_table(path, pd.concat([part for part in parts if len(part)] or parts))


def _embed(path: Path, page: Page) -> None:
    """Write a study's figures and charts in the form that a page holds them in."""
    folder = path.parent
    needed = {name for entry in page.explorers.values() for name in entry.tables}
    tables = read_tables(folder / f"tables/{name}.csv" for name in needed)
    charts = {
        name: getattr(study_module(folder.name, "explorers"), name)(tables)
        for name in page.explorers
    }
    figures = {
        name: asdict(Picture.of((folder / f"figures/{name}.png").read_bytes()))
        for name in page.figures
    }
    write_text(path, json.dumps({"figures": figures, "charts": charts}))


def _credited(name: str, data: Foreign, task: dict[str, Any]) -> dict[str, Any]:
    """An entry of the provenance, for data in the place of the data set `name`."""
    title = f"The tables of '{name}', edited by hand" if data.edited else task["names"][name][1]
    credit = task["credits"].get(name, "")
    return {"title": title, "credit": credit, "sources": [], "files": data.files}


def _section(folder: Path, task: dict[str, Any], home: Path, origins: Origins) -> Section:
    """`home` is the folder of the report."""
    claims, content = read_table(folder / "claims.csv"), task["pages"][folder.name]
    for name, statement in zip(claims.claim, claims.statement, strict=True):
        content["claims"][name]["statement"] = statement  # which names any other data
    page = Page(**content)
    tables_of_all = [f"tables/{name}.csv" for name in page.tables]
    page = retold(
        page,
        lambda file: origins.names(
            [folder / each for each in ([file] if file else tables_of_all)], task["names"]
        ),
    )
    if task["config"]["data"] == "simulated":
        explorers = {key: each.updated(simulated=True) for key, each in page.explorers.items()}
        page = page.model_copy(update={"explorers": explorers})
    shown = (name for name, entry in page.tables.items() if entry.show)
    embedded = json.loads((folder / EMBEDDED).read_bytes())
    files = [*tables_of_all, "diagnostics.csv"]
    files += [f"figures/{name}.{suffix}" for name in page.figures for suffix in ("png", "pdf")]
    program = ["./run"] if HOME.resolve() == Path.cwd().resolve() else ["epitide", "run"]
    return Section(
        name=folder.name,
        page=page,
        tables=read_tables(folder / f"tables/{name}.csv" for name in shown),
        figures={name: Picture(**each) for name, each in embedded["figures"].items()},
        diagnostics=read_table(folder / "diagnostics.csv"),
        links={name: (folder / name).relative_to(home).as_posix() for name in files},
        charts={name: chart for name, chart in embedded["charts"].items() if chart},
        command=lambda name: shlex.join(
            [*program, "--force", (folder / name).as_posix(), *task["options"]]
        ),
        claims=claims,
        readings=read_table(folder / "readings.csv"),
    )
