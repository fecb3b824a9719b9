"""Write results.md and report.png from runs on the real data, and papers.md from the config.

python docs/generate.py [STUDY...]

It runs the commands that the page names, so no row can come from any other: every study at the
quick scale, and the named ones at the paper scale. What is up to date is not run again.
"""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from playwright.sync_api import sync_playwright

from epitide.claims.verdicts import AFTER_TRIAL
from epitide.files import write_text
from epitide.home import REFERENCE
from epitide.report.numbers import span
from epitide.report.outline import Claim
from epitide.report.tally import sentences, word_for
from epitide.tables import read_table
from epitide.workflow.reference import keep
from epitide.workflow.run import Run
from epitide.workflow.study import StudyRun

DOCS = Path(__file__).resolve().parent
RESULTS = """# Results

{counts}

`docs/generate.py` runs the command under each heading, on the real data, and writes this page from
it. [The workflow page](workflow.md#claims) explains the kinds and the rules, and the report has the
evidence. A † marks a tolerance that was set after a trial fit had been seen: those for Geneva's
ascertainment, Greece's Table 1 and Sweden's R0.
"""
PAPERS = """# From each paper to its command

`docs/generate.py` writes this page from `config/studies/`. A command runs whatever its file still
lacks, and nothing else. For the published grids, write `paper` for `quick` and end the command with
`--config scale=paper`.
"""


def run(*arguments: str) -> str:
    """Run the workflow, never on simulated data, and return the command as a user types it."""
    config = [*arguments, *["--config"] * ("--config" not in arguments), "data=real"]
    subprocess.run([DOCS.parent / "run", *config], check=True)
    return " ".join(["./run", *arguments])


def results(studies: list[StudyRun], at_paper_scale: list[str]) -> str:
    sections, every, quick = [], [], run("all")
    for study in studies:
        scale = "paper" if study.name in at_paper_scale else "quick"
        command = run(study.name, "--config", "scale=paper") if scale == "paper" else quick
        folder = DOCS.parent / "results" / scale / study.name
        keep(folder.parent, study.name, REFERENCE / scale)
        every += (claims := read_table(folder / "claims.csv").to_dict("records"))
        rows = [claim_row(study.page.claims[claim["claim"]], claim) for claim in claims]
        notes = {
            claim["claim"]: claim["note"].replace(AFTER_TRIAL, "").strip()
            for claim in claims
            if pd.notna(claim["note"])
        }
        header = ("Claim", "Kind", "Published", "Ours", "Rule", "Verdict")
        parts = [
            table(study, header, rows, f"From `{command}`.\n"),
            "\n".join(f"- `{name}`: {note}" for name, note in notes.items() if note),
            repeats(folder),
        ]
        sections.append("\n\n".join(part.rstrip() for part in parts if part) + "\n")
    counts = "\n".join(f"- {sentence}." for sentence in sentences(every))
    return "\n".join([RESULTS.format(counts=counts), *sections])


def claim_row(claim: Claim, row: dict[Any, Any]) -> tuple[str, ...]:
    verdict = word_for(row) if row["verdict"] == "reproduced" else f"**{word_for(row)}**"
    return (
        claim.statement
        + f" *({claim.measure})*" * (claim.kind != "number")
        + " *Simulated data.*" * (claim.data != "real"),
        claim.kind,
        "our target: " * (claim.kind == "ours" and claim.published_lower is not None)
        + span(row["published"], row["published_lower"], row["published_upper"], claim.share),
        span(row["estimate"], row["lower"], row["upper"], claim.share),
        claim.rule + " †" * claim.rule_after_trial,
        verdict + (f", at {row['size']} the size" if pd.notna(row["size"]) else ""),
    )


def repeats(folder: Path) -> str:
    """How many simulated data sets a study's claims rest on, if they rest on any."""
    if folder.name == "calibration":
        counts = read_table(folder / "tables/ranks.csv").groupby("model", sort=False).replicate
        listed = ", ".join(f"{count} of `{model}`" for model, count in counts.nunique().items())
        return f"Replicates: {listed}."
    if folder.name == "renewal":
        count = read_table(folder / "tables/table_1.csv").data_sets.max()
        return f"The errors of Table 1 are over {count} simulated data sets."
    if folder.name == "interventions":
        count = read_table(folder / "tables/simulation.csv").replicates.max()
        return f"The effects' coverage is over {count} simulated data sets."
    return ""


def papers(studies: list[StudyRun]) -> str:
    sections = []
    for study in studies:
        entries = [*study.page.figures.values(), *study.page.tables.values()]
        outputs = zip(entries, study.figures("png") + study.tables(), strict=True)
        rows = [(entry.paper, f"`./run {path}`") for entry, path in outputs if entry.paper]
        sections += [table(study, ("Original", "Command"), rows)] if rows else []
    return "\n".join([PAPERS, *sections])


def photograph(report: Path, picture: Path) -> None:
    """The report's first screen, for the README."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(report.as_uri())
        page.screenshot(path=picture)


def table(study: StudyRun, header: tuple[str, ...], rows: list[tuple[str, ...]], *lead: str) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows)]
    return "\n".join([f"## {study.page.title}\n", *lead, *lines, ""])


if __name__ == "__main__":
    every = list(Run({}).studies.values())
    if not set(sys.argv[1:]) <= {study.name for study in every}:
        sys.exit(__doc__)
    write_text(DOCS / "results.md", results(every, sys.argv[1:]))
    write_text(DOCS / "papers.md", papers(every))
    photograph(DOCS.parent / "results/quick/report.html", DOCS / "report.png")
