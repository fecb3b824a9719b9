"""Two runs, or parts of them, paired study by study."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

import pandas as pd

from epitide.errors import InputError
from epitide.home import REFERENCE
from epitide.tables import read_table
from epitide.workflow.claims.agreement import Outcome, agreement
from epitide.workflow.grid.summary import Summary, matching
from epitide.workflow.outcomes import Source, Wanted, source
from epitide.workflow.run import Run
from epitide.workflow.settings import ALL
from epitide.workflow.study import StudyRun


@dataclass(frozen=True)
class Comparison:
    """The rerun decides what is compared. A table stands for its fits and claims too."""

    rerun: Source
    reference: Source

    @cached_property
    def pairs(self) -> dict[str, tuple[Outcome | None, Outcome | None]]:
        rerun, reference = self.rerun, self.reference
        if rerun.is_file:
            study = next(iter(rerun.folders), "")
            if not reference.is_file and study not in reference.folders:
                return {study: (rerun.outcome(study, self._wanted(study)), None)}
            return {study: self._of_one_file(study)}
        whole = rerun.kind == reference.kind == "run"
        return {
            study: (
                rerun.outcome(study, _everything) if study in rerun.folders else None,
                reference.outcome(study, _everything) if study in reference.folders else None,
            )
            for study in rerun.folders | (reference.folders if whole else {})
        }

    @cached_property
    def table(self) -> pd.DataFrame:
        return agreement(self.pairs)

    @property
    def obstacle(self) -> str:
        """Why agreement between the two would mean nothing, if there is a reason."""
        rerun, reference = self.rerun, self.reference
        for side in (rerun, reference):
            if side.scale == "test":
                return f"{side.path} is at the test scale, whose chains are too short to judge by"
        if rerun.simulated != reference.simulated and rerun.folders and reference.folders:
            return f"just one of {rerun.path} and {reference.path} is on simulated data"
        if rerun.kind != "fit" and len({rerun.scale, reference.scale} - {None}) > 1:
            return (
                f"{rerun.path} is at the {rerun.scale} scale, and {reference.path} at the "
                f"{reference.scale} scale, whose grids differ"
            )
        return ""

    def their_study(self, study: str) -> str:
        return next(iter(self.reference.folders), "") if self.reference.is_file else study

    def _of_one_file(self, study: str) -> tuple[Outcome, Outcome]:
        """A second file is compared with the first under its name, whatever its own."""
        name, wanted = self.rerun.path.stem, self._wanted(study)
        other = self.reference.path.stem if self.reference.is_file else name
        mine = self.rerun.outcome(study, wanted)
        if other == name:
            return mine, self.reference.outcome(self.their_study(study), wanted)
        own = (self.rerun.kind, name), (self.rerun.kind, other)
        mine = self.rerun.outcome(study, lambda *each: each == own[0])
        theirs = self.reference.outcome(self.their_study(study), lambda *each: each == own[1])
        return mine, Outcome(
            theirs.claims.assign(claim=name),
            theirs.diagnostics.assign(fit=name),
            theirs.posteriors.assign(fit=name),
            dict.fromkeys([name] * len(theirs.tables), theirs.tables.get(other, pd.DataFrame())),
        )

    def _wanted(self, study: str) -> Wanted:
        kind, name = self.rerun.kind, self.rerun.path.stem
        patterns: dict[str, list[str]] = {"fit": [], "claim": [], "table": []}
        if kind == "table" and self.rerun.folders and self.reference.folders:
            patterns["fit"] += map(
                str, read_table(self.rerun.path).get("fit", pd.Series()).unique()
            )
            if study in ALL:
                declared = study_at(study, self.rerun.scale)
                behind = summaries_behind(declared, name)
                patterns["fit"] += [each for summary in behind for each in summary.fits]
                patterns["claim"] += [each for summary in behind for each in summary.claims]
                patterns["claim"] += [
                    each for each, claim in declared.page.claims.items() if claim.evidence == name
                ]
        return lambda sort, each: (
            (sort, each) == (kind, name) or bool(matching([each], patterns[sort]))
        )


def compared(results: Path, reference: Path | None) -> Comparison:
    """By default the reference is Epitide's own run at the same scale."""
    rerun = source(results)
    other = source(reference or _shipped(rerun))
    if other.is_file and other.kind != rerun.kind:
        raise InputError(
            f"{results} is a {rerun.kind}, and {reference} a {other.kind}. Name two of a kind, or "
            "the file first and then a folder."
        )
    if not other.is_file and not rerun.folders.keys() & other.folders.keys():
        lacks = f"has none of the studies in {results}" if rerun.folders else "is a folder"
        remedy = f"Rerun one of {', '.join(other.folders)}"
        if not rerun.folders:
            remedy = f"{results} lies in no study's folder, so name a second {rerun.kind}"
        raise InputError(f"{other.path} {lacks}. {remedy}.")
    if rerun.label == other.label:
        labels = [f"{each.label}, {each.path.stem}" for each in (rerun, other)]
        if labels[0] == labels[1]:
            labels = [f"{rerun.label} ({each})" for each in ("first", "second")]
        rerun, other = replace(rerun, label=labels[0]), replace(other, label=labels[1])
    return Comparison(rerun, other)


def study_at(study: str, scale: str | None) -> StudyRun:
    return _run(scale or "quick").studies[study]


def summaries_behind(study: StudyRun, table: str) -> list[Summary]:
    """The one that makes a table, and those of the tables that it reads."""
    own = [summary for summary in study.summaries.values() if table in summary.tables]
    read = (name for summary in own for name in summary.other_tables)
    return own + [summary for name in read for summary in summaries_behind(study, name)]


@cache
def _run(scale: str) -> Run:
    return Run({"scale": scale}, ["all"])


def _everything(kind: str, name: str) -> bool:
    return True


def _shipped(rerun: Source) -> Path:
    if rerun.scale is None:
        raise InputError(
            f"{rerun.path}: neither its files nor its path, such as results/quick/<study>/, tell "
            f"its scale. Name a second {rerun.kind} to compare it with."
        )
    if rerun.simulated or not (REFERENCE / rerun.scale).is_dir():
        what = "simulated data" if rerun.simulated else f"the {rerun.scale} scale"
        raise InputError(
            f"Epitide ships no reference for {what}. Name a second {rerun.kind} to compare with."
        )
    return REFERENCE / rerun.scale
