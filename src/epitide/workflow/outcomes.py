"""What a run has found so far, read from a path: of one fit, table or claim, a study or a run."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import pandas as pd

from epitide.errors import InputError
from epitide.home import REFERENCE
from epitide.inference.store import fit_attributes
from epitide.report.outline import Page
from epitide.report.tally import VERDICTS
from epitide.settings import validated
from epitide.tables import read_table
from epitide.workflow.claims import posteriors, verdicts
from epitide.workflow.claims.agreement import Outcome
from epitide.workflow.claims.estimates import read_estimates
from epitide.workflow.claims.findings import claims_of
from epitide.workflow.origins import Origins
from epitide.workflow.settings import ALL, page_of

type Kind = Literal["fit", "table", "claim", "study", "run"]
type Wanted = Callable[[str, str], bool]  # of a kind and a name

_TEXTS = {
    "claims": ["study", "claim", "verdict", "scale"],
    "diagnostics": ["fit", "status"],
    "posteriors": posteriors.COLUMNS[:2],
}
_NUMBERS = {
    "claims": ["estimate", "lower", "upper", "error", "converged", "timed"],
    "posteriors": posteriors.COLUMNS[2:],
}
_AGAIN = "Delete it and run its study again."
_RUN = re.compile(r"(test|quick|paper)(-simulated)?(-.+)?")


@dataclass(frozen=True)
class Source:
    """One side of a comparison. A file that lies in no study's folder has no `folders`."""

    path: Path
    kind: Kind
    folders: dict[str, Path]  # by study
    label: str  # the run's name
    scale: str | None = None
    simulated: bool = False

    @property
    def is_file(self) -> bool:
        return self.kind not in ("study", "run")

    def files(self, study: str, kind: Kind) -> dict[str, Path]:
        """The fits or the tables that it has on disk, by name."""
        if self.kind == kind:
            return {self.path.stem: self.path}
        folder, pattern = self.folders.get(study), "fits/*.nc" if kind == "fit" else "tables/*.csv"
        return {path.stem: path for path in sorted(folder.glob(pattern))} if folder else {}

    def other_data(self, files: Iterable[Path]) -> list[str]:
        """The data sets behind these files that the user replaced or edited."""
        whole = (each.parent.resolve() / each.name for each in files)
        return list(self._origins.foreign(whole)) if self.folders else []

    @cached_property
    def _origins(self) -> Origins:
        return Origins(next(iter(self.folders.values())).resolve().parent)

    def outcome(self, study: str, wanted: Wanted) -> Outcome:
        claims, (diagnostics, summaries) = self._claims(study), self._fits(study, wanted)
        return Outcome(
            claims.loc[[wanted("claim", name) for name in claims.claim]],
            diagnostics,
            summaries,
            {
                name: read_table(path)
                for name, path in self.files(study, "table").items()
                if wanted("table", name)
            },
        )

    def _claims(self, study: str) -> pd.DataFrame:
        """An unfinished study has no claims.csv, but may have some estimates."""
        folder = self.folders.get(study)
        if self.kind == "claim":
            return checked_table(self.path, "claims")
        if folder and (folder / "claims.csv").exists():
            return checked_table(folder / "claims.csv")
        files = sorted(folder.glob("estimates/*.json")) if folder and study in ALL else []
        if not files:
            return pd.DataFrame(columns=verdicts.COLUMNS)
        estimates, statuses = read_estimates(files)
        listed = validated(Page, page_of(study), f"config/studies/{study}.yaml").claims
        other_data = {
            claim: {name: f"its own {name}" for name in self.other_data([file])}
            for file in files
            for claim in claims_of(read_estimates([file])[0])
        }
        return verdicts.claims_and_readings(
            study,
            {name: claim for name, claim in listed.items() if name in claims_of(estimates)},
            estimates,
            statuses,
            scale=self.scale or "",
            simulated=self.simulated,
            other_data=other_data,
        )[0]

    def _fits(self, study: str, wanted: Wanted) -> tuple[pd.DataFrame, pd.DataFrame]:
        """From the study's own summaries, except for fits that were made or remade after them."""
        tables = [
            pd.DataFrame(columns=_TEXTS["diagnostics"]),
            pd.DataFrame(columns=posteriors.COLUMNS),
        ]
        folder, written = self.folders.get(study), 0
        if self.kind != "fit" and folder and (folder / "diagnostics.csv").exists():
            tables = [
                checked_table(folder / f"{name}.csv") for name in ("diagnostics", "posteriors")
            ]
            written = (folder / "diagnostics.csv").stat().st_mtime_ns
        later = {
            name: str(path)
            for name, path in self.files(study, "fit").items()
            if wanted("fit", name)
            and (name not in set(tables[0].fit) or path.stat().st_mtime_ns > written)
        }
        statuses = {name: str(fit_attributes(path).get("status")) for name, path in later.items()}
        anew = [
            pd.DataFrame(statuses.items(), columns=_TEXTS["diagnostics"]),
            posteriors.posteriors_table(later, statuses),
        ]
        kept = (
            table.loc[[wanted("fit", name) and name not in later for name in table.fit]]
            for table in tables
        )
        diagnostics, summaries = (
            pd.concat([each for each in pair if len(each)] or pair, ignore_index=True)
            for pair in zip(kept, anew, strict=True)
        )
        return diagnostics, summaries


def source(path: Path) -> Source:
    if not path.exists():
        raise InputError(
            f"{path}: there is no such file or folder. Name a fit, a table, a study or a run, "
            "such as results/quick."
        )
    whole = path.absolute().parent.resolve() / path.name if path.is_file() else path.resolve()
    kind: Kind
    if path.is_dir():
        kind, within = _kind_of_folder(path)
    elif path.suffix in (".nc", ".csv"):
        kind = (
            "fit" if path.suffix == ".nc" else "claim" if whole.parent.name == "claims" else "table"
        )
        within = [whole.parents[1]] if whole.parent.name == f"{kind}s" else []
    else:
        raise InputError(
            f"{path}: this is no fit (.nc) and no table (.csv). Name one, or a folder."
        )
    if not within:
        return Source(path, kind, {}, path.stem)
    run = whole if kind == "run" else within[0].resolve().parent
    stated = {
        each: checked_table(each / "claims.csv")
        for each in within
        if (each / "claims.csv").exists()
    }
    scales = sorted({claims.scale[0] for claims in stated.values()})
    if len(scales) > 1:
        raise InputError(
            f"{path} mixes the {scales[0]} and {scales[1]} scales. Name one study's folder."
        )
    named = _RUN.fullmatch(run.name)
    return Source(
        path,
        kind,
        {stated[each].study[0] if each in stated else each.resolve().name: each for each in within},
        "reference" if run.parent == REFERENCE.resolve() else run.name,
        scales[0] if scales else named and named[1],
        bool(named and named[2]),
    )


def checked_table(path: Path, name: str = "") -> pd.DataFrame:
    """A study's claims, diagnostics or posteriors, by default as its file is named."""
    name = name or path.stem
    if not path.exists():
        raise InputError(f"{path}: there is no such file. Run its study again, to the end.")
    table, numbers = read_table(path), _NUMBERS.get(name, [])
    if lacking := [column for column in _TEXTS[name] + numbers if column not in table]:
        raise InputError(
            f"{path}: it has no column '{lacking[0]}', so it is not of this Epitide. {_AGAIN}"
        )
    if name == "claims" and table.empty:
        raise InputError(f"{path}: it has no claim. {_AGAIN}")
    for column in _TEXTS[name] + numbers:
        cells = table[column]
        odd = cells.isna() & (column not in numbers or name == "posteriors")
        if column in numbers:
            odd |= cells.notna() & pd.to_numeric(cells, errors="coerce").isna()
        elif column == "verdict":
            odd |= ~cells.isin(VERDICTS)
        if odd.any():
            row = int(odd.to_numpy().argmax())
            raise InputError(
                f"{path}, line {row + 2}: {column} cannot be '{cells.fillna('')[row]}'. {_AGAIN}"
            )
    return table


def _kind_of_folder(folder: Path) -> tuple[Kind, list[Path]]:
    """And the studies' folders that it is or holds."""
    studies = _studies_in(folder)
    if runs := [each for each in sorted(folder.glob("*/")) if _studies_in(each)]:
        raise InputError(f"{folder} holds whole runs. Name one of them, such as {runs[0]}.")
    if studies:
        return "run", studies
    if _is_study(folder):
        return "study", [folder]
    raise InputError(
        f"{folder}: there is no fit, table or claim here or in a folder within. Name a run's or a "
        "study's folder, such as results/quick, or one file."
    )


def _studies_in(folder: Path) -> list[Path]:
    return sorted(each for each in folder.glob("*/") if _is_study(each))


def _is_study(folder: Path) -> bool:
    return any(any(folder.glob(each)) for each in ("claims.csv", "fits/*.nc", "tables/*.csv"))
