"""Run studies, keep their outcomes in reference/, and write the pages on them.

What is up to date is not run again. results.md is written from reference/, and papers.md from the
config and the costs at both scales.
"""

import argparse
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from playwright.sync_api import sync_playwright

from epitide.files import write_text
from epitide.home import HOME, REFERENCE
from epitide.inference.store import CONVERGED
from epitide.report.numbers import brief, cell, span
from epitide.report.outline import Claim
from epitide.report.tally import REPRODUCED, sentences, word_for
from epitide.tables import read_table
from epitide.workflow.claims.verdicts import AFTER_TRIAL, AS_STATED, overall
from epitide.workflow.costs import Measured
from epitide.workflow.reference import keep
from epitide.workflow.run import Run
from epitide.workflow.study import StudyRun

type Row = dict[Any, Any]

DOCS, KEPT, SCALES = HOME / "docs", REFERENCE / "paper", ("quick", "paper")
PICTURED = ("model_expansion", "age_stratified", "renewal", "calibration", "forecast_validation")
PRINTED = {  # a table that says what a study's claims rest on, and its columns
    "transmission_benchmark": (
        "convergence",
        ["process", "solver", "sampled", "converged", "strictly_converged"],
    ),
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

Of the {matches} published numbers that are reproduced, {after_trial} rest on a tolerance that was
set after a trial fit had been seen. They are marked †, and are weaker evidence than the rest.

The results are those of the `paper` scale, on the real data, except where a row is marked ‡. Such a
row awaits the `paper` run, and at least one of its readings is taken from the `quick` scale. A
claim with several readings shows the first, and then the range of those that count. The report and
`readings.csv` have them all, and [the workflow page](workflow.md#claims) explains the terms.

`reference/` holds these outcomes. [`epitide compare`](workflow.md#comparing-a-rerun) checks yours
against them, and `docs/generate.py` writes this page from them.
"""
PAPERS = """# From each paper to its command

A command runs whatever its file still lacks, and nothing else. For the published grids, write
`paper` for `quick`.

The minutes are the CPU time of all the jobs behind a result, as measured in our own runs
(`reference/<scale>/<study>/`), so two cores take about half as long. They leave out the downloads,
and an empty cache adds up to a minute for compiling. A ‡ marks a time that awaits the `paper` run,
and the other times at that scale leave out readings that await it. `docs/generate.py` writes this
page.
"""


def run(targets: list[str], scale: str) -> None:
    """Never on simulated data. `cover_all` has calibration take in every study's families."""
    config = ["--config", f"scale={scale}", "data=real"]
    subprocess.run([HOME / "run", "cover_all", *targets, *config], check=True)


def adopt(study: StudyRun, scale: str) -> None:
    keep(study, REFERENCE, every_table=scale == "paper")
    if scale == "paper" and study.name in PICTURED:
        shutil.copyfile(study.figure(key_figure(study), "png"), DOCS / f"figures/{study.name}.png")


@cache
def jobs(scale: str) -> dict[str, tuple[str, float, list[str]]]:
    """From a dry run in an empty folder, by output: its job's log, CPU seconds and inputs."""
    command = [sys.executable, "-m", "snakemake", "-n", "-s", HOME / "workflow/Snakefile", "all"]
    with tempfile.TemporaryDirectory() as folder:
        said = subprocess.check_output([*command, "-C", f"scale={scale}"], cwd=folder, text=True)
    found, measured = {}, Measured(scale)
    for rule, lines in re.findall(r"^(?:local)?rule (\w+):\n((?:    .*\n)+)", said, re.MULTILINE):
        job = {key: value.split(", ") for key, value in re.findall(r"    (\w+): (.*)", lines)}
        for log in job.get("log", []):
            entry = log, seconds(measured, rule, Path(log)), job.get("input", [])
            found |= dict.fromkeys(job["output"], entry)
    return found


def seconds(measured: Measured, rule: str, log: Path) -> float:
    """NaN for a fit or a batch that our run did not have. Other such jobs take next to nothing."""
    return measured.seconds(rule, log) or (math.nan if rule.startswith(("fit_", "batch_")) else 0)


def minutes(path: Path, scale: str) -> str:
    costs, waiting = {}, [Path("results", scale, *path.parts[2:]).as_posix()]
    while waiting:
        log, cost, inputs = jobs(scale)[waiting.pop()]
        waiting += [each for each in inputs if each in jobs(scale) and log not in costs]
        costs[log] = cost
    total = sum(costs.values()) / 60
    if math.isnan(total):
        return "‡"
    return f"{total:.0f}" if total >= 10 else f"{max(total, 0.1):.1f}"


def results(studies: list[StudyRun]) -> str:
    claims = {study.name: verdicts(study) for study in studies}
    every = [row for rows in claims.values() for row in rows]
    matches = [row for row in every if (row["kind"], row["verdict"]) == ("number", REPRODUCED)]
    opening = RESULTS.format(
        counts="\n".join(f"- {sentence}." for sentence in sentences(every)),
        matches=len(matches),
        after_trial=sum(row["rule_after_trial"] for row in matches),
    )
    return "\n".join([opening, *(section(study, claims[study.name]) for study in studies)])


def verdicts(study: StudyRun) -> list[Row]:
    """Each claim from its readings: those of the paper scale, or else those of the quick one."""
    found = {}
    for scale in SCALES:
        readings = read_table(REFERENCE / scale / study.name / "readings.csv")
        for row in readings.to_dict("records"):
            found[row["claim"], row["reading"]] = row | {"note": cell(row["note"])}
    rows = []
    for name, claim in study.page.claims.items():
        own = [found[name, reading] for reading in claim.readings or [AS_STATED]]
        counted = [each for each in own if each["counts"]]
        alike = [each["estimate"] for each in counted if each["rule"] == counted[0]["rule"]]
        awaits = any(each["scale"] != "paper" for each in counted)
        rows.append(overall(claim, own) | {"awaits": awaits, "estimates": alike})
    return rows


def section(study: StudyRun, claims: list[Row]) -> str:
    rows = [claim_row(study.page.claims[claim["claim"]], claim) for claim in claims]
    notes = {claim["claim"]: claim["note"].replace(AFTER_TRIAL, "").strip() for claim in claims}
    parts = [
        f"## {study.page.title}",
        convergence(kept(study, "diagnostics")) if study.name not in PRINTED else "",
        table(("Claim", "Kind", "Published", "Ours", "Rule", "Verdict"), rows),
        "\n".join(f"- `{name}`: {note}" for name, note in notes.items() if note),
        printed(study) if study.name in PRINTED else "",
        picture(study) if study.name in PICTURED else "",
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def kept(study: StudyRun, name: str) -> pd.DataFrame:
    return read_table(KEPT / study.name / f"{name}.csv")


def convergence(fits: pd.DataFrame) -> str:
    others = fits.fit[fits.status != CONVERGED].map(lambda name: name.split("-")[0]).value_counts()
    kinds = " and ".join(f"{count} of the `{kind}` fits" for kind, count in others.items())
    met = f"Stored fits that meet the criteria: {len(fits) - others.sum()} of {len(fits)}."
    return (met + f" The others are {kinds}." * bool(kinds)) * bool(len(fits))


def printed(study: StudyRun) -> str:
    name, columns = PRINTED[study.name]
    rows = [
        tuple(brief(each) if isinstance(each, float) else str(each) for each in row)
        for row in kept(study, f"tables/{name}")[columns].itertuples(index=False)
    ]
    return table(tuple(column.replace("_", " ").capitalize() for column in columns), rows)


def key_figure(study: StudyRun) -> str:
    return study.page.key_figure or next(iter(study.page.figures))


def picture(study: StudyRun) -> str:
    entry = study.page.figures[key_figure(study)]
    caption = "*Simulated data.* " * entry.simulated + entry.caption
    return f"![{entry.alt}](figures/{study.name}.png)\n\n{caption}"


def claim_row(claim: Claim, row: Row) -> tuple[str, ...]:
    verdict = word_for(row) if row["verdict"] == REPRODUCED else f"**{word_for(row)}**"
    ours, every = span(row["estimate"], row["lower"], row["upper"], claim.share), row["estimates"]
    if len(every) > 1:
        ours += f"; {span(math.nan, min(every), max(every), claim.share)} in {len(every)} readings"
    return (
        claim.statement
        + f" *({row['measure']})*" * (claim.kind != "number")
        + " *Simulated data.*" * (claim.data != "real"),
        claim.kind,
        "our target: " * (claim.kind == "ours" and claim.published_lower is not None)
        + span(row["published"], row["published_lower"], row["published_upper"], claim.share),
        ours,
        claim.rule + " †" * claim.rule_after_trial,
        verdict + (f", at {row['size']} the size" if row["size"] else "") + " ‡" * row["awaits"],
    )


def papers(shipped: Run) -> str:
    sections = []
    for study in shipped.studies.values():
        entries = [*study.page.figures.values(), *study.page.tables.values()]
        outputs = zip(entries, study.figures("png") + study.tables(), strict=True)
        rows = [
            (entry.paper, f"`./run {path}`", *(minutes(path, scale) for scale in SCALES))
            for entry, path in outputs
            if entry.paper
        ]
        sections += [
            f"## {study.page.title}\n",
            table(("Original", "Command", "Minutes at `quick`", "At `paper`"), rows) + "\n",
        ] * bool(rows)
    others = [
        (f"{name}, {item}", reason)
        for name, paper in shipped.papers.items()
        for item, reason in paper.not_remade.items()
    ]
    sections += ["## Without a command\n", table(("Original", "Reason"), others) + "\n"]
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", help="by default all, with a picture of their report")
    parser.add_argument("--scale", choices=SCALES, default="paper")
    parser.add_argument("--pages", action="store_true", help="run nothing, and write the pages")
    options = parser.parse_args()
    os.chdir(HOME)
    if unknown := set(options.studies) - set(every := Run({}).studies):
        parser.error(f"there is no study {min(unknown)}")
    if not options.pages:
        run(options.studies or ["all"], options.scale)
        for name in options.studies or every:
            adopt(Run({"scale": options.scale}, ["all"]).studies[name], options.scale)
        if options.scale == "paper" and not options.studies:
            photograph(HOME / "results/paper/report.html", DOCS / "report.png")
    write_text(DOCS / "results.md", results(list(every.values())))
    write_text(DOCS / "papers.md", papers(Run({})))
