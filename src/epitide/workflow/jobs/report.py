"""The report of one study or of several, and the tables that join theirs."""

import json
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from epitide.files import write_text
from epitide.report.outline import Page
from epitide.report.page import Provenance, Section, render
from epitide.tables import read_table, read_tables, write_table

_SCALE_NOTES = {
    "test": "This is the test scale. Its chains are tiny, and its numbers mean nothing."
}


def run(job: str, findings: Sequence[str], outputs: Sequence[str]) -> None:
    """`outputs` are the page, then any of `claims.csv` and `diagnostics.csv` to join."""
    task = json.loads(job)
    config, folders = (
        task["config"],
        [Path(p).parent for p in findings if Path(p).name == "claims.csv"],
    )
    sections = [_section(folder, Page(**task["pages"][folder.name])) for folder in folders]
    warnings = [_SCALE_NOTES[config["scale"]]] if config["scale"] in _SCALE_NOTES else []
    if config["data"] == "simulated":
        warnings.append(
            "This run uses simulated data in place of the real ones. It says nothing about "
            "any real epidemic."
        )
    title = sections[0].page.title if len(sections) == 1 else "Which published results hold?"
    provenance = Provenance(config, task["data_sets"], task["sources"])
    write_text(
        outputs[0], render(title, f"The {config['scale']} scale", warnings, sections, provenance)
    )
    for path in map(Path, outputs[1:]):
        parts = [getattr(section, path.stem) for section in sections]
        write_table(path, pd.concat([part for part in parts if len(part)] or parts))


def _section(folder: Path, page: Page) -> Section:
    return Section(
        name=folder.name,
        page=page,
        tables=read_tables(
            folder / f"tables/{name}.csv" for name, entry in page.tables.items() if entry.show
        ),
        figures={name: (folder / f"figures/{name}.png").read_bytes() for name in page.figures},
        claims=read_table(folder / "claims.csv"),
        diagnostics=read_table(folder / "diagnostics.csv"),
    )
