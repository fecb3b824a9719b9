"""Run studies at the paper scale, keep their outcomes in reference/, and write the pages on them.

python docs/generate.py [STUDY...]

Without a study it runs them all, and photographs their report. What is up to date is not run again.
results.md is written from reference/, and papers.md from the config.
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
from epitide.home import HOME, REFERENCE
from epitide.inference.store import CONVERGED
from epitide.report.numbers import brief, span
from epitide.report.outline import Claim
from epitide.report.tally import sentences, word_for
from epitide.tables import read_table
from epitide.workflow.reference import keep
from epitide.workflow.run import Run
from epitide.workflow.study import StudyRun

DOCS, RUN, KEPT = HOME / "docs", HOME / "results/paper", REFERENCE / "paper"
PICTURED = ("model_expansion", "age_stratified", "renewal", "calibration", "forecast_validation")
PRINTED = {  # a table that says what a study's claims rest on, and its columns
    "transmission_benchmark": ("convergence", ["process", "solver", "cells", "converged"]),
    "calibration": (
        "overview",
        [
            *("model", "replicates", "not_converged", "timed_out", "failed"),
            *("coverage_95", "smallest_p", "verdict"),
        ],
    ),
}
RESULTS = """# Results

{counts}

Each study was run in turn with `--config scale=paper`, on the real data. `reference/paper/` holds
their outcome, which [`epitide compare`](workflow.md#comparing-a-rerun) checks yours against,
and `docs/generate.py` writes this page from it. [The workflow page](workflow.md#claims) explains
the kinds and the rules, and the report has the evidence. A † marks a tolerance that was set after a
trial fit had been seen: those for Geneva's ascertainment, Greece's Table 1 and Sweden's R0.
"""
PAPERS = """# From each paper to its command

`docs/generate.py` writes this page from `config/studies/`. A command runs whatever its file still
lacks, and nothing else. For the published grids, write `paper` for `quick` and end the command with
`--config scale=paper`.
"""


def run(targets: list[str]) -> None:
    """Never on simulated data. `cover_all` has calibration take in every study's families."""
    config = ["--config", "scale=paper", "data=real"]
    subprocess.run([HOME / "run", "cover_all", *targets, *config], check=True)


def adopt(study: StudyRun, results: Path) -> None:
    keep(results, study.name, KEPT)
    if study.name in PRINTED:
        name = f"{PRINTED[study.name][0]}.csv"
        shutil.copyfile(results / study.name / "tables" / name, KEPT / study.name / name)
    if study.name in PICTURED:
        figure = results / study.name / f"figures/{key_figure(study)}.png"
        shutil.copyfile(figure, DOCS / f"figures/{study.name}.png")


def results(studies: list[StudyRun]) -> str:
    every = [row for study in studies for row in kept(study, "claims").to_dict("records")]
    counts = "\n".join(f"- {sentence}." for sentence in sentences(every))
    return "\n".join([RESULTS.format(counts=counts), *map(section, studies)])


def section(study: StudyRun) -> str:
    claims = kept(study, "claims").to_dict("records")
    rows = [claim_row(study.page.claims[claim["claim"]], claim) for claim in claims]
    notes = {
        claim["claim"]: claim["note"].replace(AFTER_TRIAL, "").strip()
        for claim in claims
        if pd.notna(claim["note"])
    }
    parts = [
        f"## {study.page.title}",
        convergence(kept(study, "diagnostics")),
        table(("Claim", "Kind", "Published", "Ours", "Rule", "Verdict"), rows),
        "\n".join(f"- `{name}`: {note}" for name, note in notes.items() if note),
        printed(study) if study.name in PRINTED else "",
        picture(study) if study.name in PICTURED else "",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def kept(study: StudyRun, name: str) -> pd.DataFrame:
    return read_table(KEPT / study.name / f"{name}.csv")


def convergence(fits: pd.DataFrame) -> str:
    met = (fits.status == CONVERGED).sum()
    return f"Stored fits that meet the criteria: {met} of {len(fits)}." if len(fits) else ""


def printed(study: StudyRun) -> str:
    name, columns = PRINTED[study.name]
    rows = [
        tuple(brief(cell) if isinstance(cell, float) else str(cell) for cell in row)
        for row in kept(study, name)[columns].itertuples(index=False)
    ]
    return table(tuple(column.replace("_", " ").capitalize() for column in columns), rows)


def key_figure(study: StudyRun) -> str:
    return study.page.key_figure or next(iter(study.page.figures))


def picture(study: StudyRun) -> str:
    entry = study.page.figures[key_figure(study)]
    caption = "*Simulated data.* " * entry.simulated + entry.caption
    return f"![{entry.alt}](figures/{study.name}.png)\n\n{caption}"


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


def papers(studies: list[StudyRun]) -> str:
    sections = []
    for study in studies:
        entries = [*study.page.figures.values(), *study.page.tables.values()]
        outputs = zip(entries, study.figures("png") + study.tables(), strict=True)
        rows = [(entry.paper, f"`./run {path}`") for entry, path in outputs if entry.paper]
        sections += [
            f"## {study.page.title}\n",
            table(("Original", "Command"), rows) + "\n",
        ] * bool(rows)
    return "\n".join([PAPERS, *sections])


def photograph(report: Path, picture: Path) -> None:
    """The report's first screen, for the README."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        page.goto(report.as_uri())
        page.screenshot(path=picture)


def table(header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows))


if __name__ == "__main__":
    every, named = Run({}).studies, sys.argv[1:]
    if not set(named) <= set(every):
        sys.exit(__doc__)
    run(named or ["all"])
    for name in named or every:
        adopt(every[name], RUN)
    write_text(DOCS / "results.md", results(list(every.values())))
    write_text(DOCS / "papers.md", papers(list(every.values())))
    if not named:
        photograph(RUN / "report.html", DOCS / "report.png")
