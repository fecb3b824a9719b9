"""The outcome of a run on disk, and the one that Epitide ships for reruns to be compared with."""

from dataclasses import fields
from pathlib import Path

import pandas as pd

from epitide.claims import posteriors
from epitide.claims.agreement import Outcome, agreement
from epitide.claims.verdicts import NOT_CHECKED
from epitide.errors import InputError
from epitide.home import REFERENCE
from epitide.report.tally import VERDICTS
from epitide.tables import read_table, write_table
from epitide.workflow import costs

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


def compare(results: Path, reference: Path | None) -> tuple[pd.DataFrame, list[str]]:
    """The `agreement` of the studies in `results`, and those of them that the reference lacks."""
    rerun = _outcomes(results)
    scale = _scale(results, rerun)
    if all((each.claims.verdict == NOT_CHECKED).all() for each in rerun.values()):
        raise InputError(
            f"{results}: this run checks no claim, as at the test scale or on simulated data. "
            "Compare a run on the real data, at the quick or the paper scale."
        )
    if reference is None and not (REFERENCE / scale).is_dir():
        raise InputError(f"Epitide ships no reference for the {scale} scale. Name another run's.")
    known = _outcomes(reference := reference or REFERENCE / scale)
    if (theirs := _scale(reference, known)) != scale:
        raise InputError(
            f"{results} is at the {scale} scale, and {reference} at the {theirs} scale, whose "
            "grids differ. Compare runs of one scale."
        )
    if not (pairs := {name: (each, known[name]) for name, each in rerun.items() if name in known}):
        raise InputError(
            f"{reference} has none of the studies in {results}. Rerun one of {', '.join(known)}."
        )
    return agreement(pairs), [name for name in rerun if name not in known]


def keep(results: Path, study: str, reference: Path) -> None:
    """Make a finished study's outcome the reference, with what its rules used."""
    for name in (each.name for each in fields(Outcome)):
        write_table(reference / study / f"{name}.csv", _table(results / study, name))
    write_table(reference / study / "costs.csv", costs.by_rule(results / "logs" / study))


def _outcomes(folder: Path) -> dict[str, Outcome]:
    """Of the studies in a run's folder, or of the one whose folder it is."""
    if not folder.is_dir():
        cause = "this is a file" if folder.exists() else "there is no such folder"
        raise InputError(f"{folder}: {cause}. Name a run's folder, such as results/paper.")
    within = [path.parent for path in sorted(folder.glob("*/claims.csv"))]
    if scales := [each for each in within if any(each.glob("*/claims.csv"))]:
        raise InputError(f"{folder} holds whole runs. Name one of them, such as {scales[0]}.")
    if not within and not (folder / "claims.csv").exists():
        raise InputError(
            f"{folder}: there is no claims.csv here or in a folder within. Name the folder of a "
            "finished run or study, such as results/paper."
        )
    found = [Outcome(*(_table(each, name) for name in _TEXTS)) for each in within or [folder]]
    return {each.claims.study[0]: each for each in found}


def _table(folder: Path, name: str) -> pd.DataFrame:
    if not (path := folder / f"{name}.csv").exists():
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


def _scale(folder: Path, outcomes: dict[str, Outcome]) -> str:
    first, *others = sorted({each.claims.scale[0] for each in outcomes.values()})
    if others:
        raise InputError(
            f"{folder} mixes the {first} and {others[0]} scales. Name one study's folder."
        )
    return first
