"""Write docs/results.md and docs/papers.md, from real-data runs and from the studies' pages.

python docs/generate.py results/quick [results/paper]
"""

import sys
from collections import Counter
from pathlib import Path

import pandas as pd

from epitide.files import write_text
from epitide.report.page import span
from epitide.tables import read_table
from epitide.workflow.run import Run
from epitide.workflow.study import StudyRun

DOCS = Path(__file__).parent
RESULTS = """# Results

{counts}.

`docs/generate.py` writes this page from runs on the real data. Each claim comes from the largest
scale at which its study was run. [The workflow page](workflow.md#results) explains the rules, and
the report has the evidence.
"""
PAPERS = """# From each paper to its command

`docs/generate.py` writes this page from `config/studies/`. A command runs whatever its file still
lacks, and nothing else. For the published grids, write `paper` for `quick` and end the command with
`--config scale=paper`.
"""


def results(studies: list[StudyRun], runs: list[Path]) -> str:
    sections, verdicts = [], Counter[str]()
    for study in studies:
        run = next(run for run in reversed(runs) if (run / study.name / "claims.csv").exists())
        claims = read_table(run / study.name / "claims.csv")
        verdicts.update(claims.verdict)
        rows = [
            (
                row.statement
                + " *Simulated data.*" * (study.page.claims[row.claim].data != "real"),
                span(row.published, row.published_lower, row.published_upper),
                span(row.estimate, row.lower, row.upper),
                row.rule,
                row.verdict if row.verdict == "reproduced" else f"**{row.verdict}**",
                run.name,
            )
            for row in claims.itertuples()
        ]
        notes = [
            f"- `{row.claim}`: {row.note}" for row in claims.itertuples() if pd.notna(row.note)
        ]
        header = ("Claim", "Published", "Ours", "Rule", "Verdict", "Scale")
        parts = [table(study, header, rows), "\n".join(notes), repeats(run / study.name)]
        sections.append("\n\n".join(part.rstrip() for part in parts if part) + "\n")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    return "\n".join([RESULTS.format(counts=f"Of {verdicts.total()} claims: {counts}"), *sections])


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


def table(study: StudyRun, header: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, ("---",) * len(header), *rows)]
    return "\n".join([f"## {study.page.title}\n", *lines, ""])


if __name__ == "__main__":
    folders = [Path(argument) for argument in sys.argv[1:]]
    if not folders or any(folder.name not in ("quick", "paper") for folder in folders):
        sys.exit(__doc__)
    every = list(Run({}).studies.values())
    write_text(DOCS / "results.md", results(every, folders))
    write_text(DOCS / "papers.md", papers(every))
