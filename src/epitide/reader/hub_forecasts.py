"""Other teams' forecasts, in the hubverse's layout or that of the COVID-19 hubs before it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.layouts.header import open_table
from epitide.reader.steps import UNIT
from epitide.reader.tables.dates import dates_in
from epitide.reader.tables.folders import date_in, files_in
from epitide.reader.tables.numbers import parse_numbers
from epitide.reader.tables.source import Source
from epitide.reader.tables.table import Table
from epitide.wording import counted, listed, quoted

_SPELLINGS = {
    "reference_date": ("reference_date", "origin_date", "forecast_date"),
    "target": ("target",),
    "target_end_date": ("target_end_date",),
    "location": ("location",),
    "output_type": ("output_type", "type"),
    "level": ("output_type_id", "quantile"),
    "value": ("value",),
}
_KEYS = ["model", "reference_date", "location", "target_end_date"]
_SUFFIXES = (".csv", ".parquet", ".gz", ".zip")
_AHEAD = re.compile(r"^-?\d+ (wk|day) ahead ")


def read_hub_forecasts(
    sources: Iterable[Source],
    target: str | None,
    step: int,
    levels: Array,
    notes: list[str],
    wanted: Callable[[pd.Timestamp], bool],
) -> pd.DataFrame:
    """A row for each forecast that has all the `levels`: its keys, and a column for each level.

    With no `target`, each file may have just one. It must be of `step` days. A folder's files are
    read if they are tables, and any date in their name is `wanted`.
    """
    tables, skipped = [], list[str]()
    for source in sources:
        folder = Path(source).expanduser() if isinstance(source, str | Path) else None
        files: list[Any] = _forecast_files(folder, wanted) if folder and folder.is_dir() else []
        found = [_read(each, target, step, skipped, bool(files)) for each in files or [source]]
        if all(each.empty for each in found):
            raise InputError(skipped[0])
        tables += found
    notes += (
        [f"Left out {counted(len(skipped), 'file')}. The first is {skipped[0]}"] if skipped else []
    )
    rows = pd.concat([each for each in tables if len(each)], ignore_index=True)
    if (again := rows.duplicated([*_KEYS, "level"])).any():
        row = rows[again].iloc[0]
        raise InputError(
            f"{row.file}, row {row.row}: repeats a forecast of {quoted(row.model)}. Delete one, or "
            "tell the models apart in a column model_id."
        )
    wide = rows.pivot(index=_KEYS, columns="level", values="value").reindex(columns=levels)
    if lacking := int(wide.isna().any(axis="columns").sum()):
        notes.append(
            f"Left out {counted(lacking, 'forecast')} without all {len(levels)} quantiles."
        )
    if crossing := int((wide.diff(axis="columns") < 0).any(axis="columns").sum()):
        notes.append(f"The quantiles of {counted(crossing, 'forecast')} fall. They were kept so.")
    return wide.dropna().rename_axis(columns=None).reset_index()


def _forecast_files(folder: Path, wanted: Callable[[pd.Timestamp], bool]) -> list[Path]:
    tables = [path for path in files_in(folder) if path.suffix.lower() in _SUFFIXES]
    if kept := [path for path in tables if not (day := date_in(path.name)) or wanted(day)]:
        return kept
    cause = "forecast that is dated at an origin" if tables else "CSV or Parquet file"
    raise InputError(f"{folder}: has no {cause}. Check the folder and the origins.")


def _read(
    source: Source, target: str | None, step: int, skipped: list[str], among: bool
) -> pd.DataFrame:
    """Empty if it has no quantiles of the target. `among` other files, it may be no forecast."""
    table = open_table(source, expected=["location", "value"])
    found = {
        role: next(filter(None, map(table.find, names)), "") for role, names in _SPELLINGS.items()
    }
    if lacking := [_SPELLINGS[role][0] for role, column in found.items() if not column]:
        message = f"{table.name}: lacks {listed(lacking)}. Give a forecast in the hubs' layout."
        if not among or found["level"]:
            raise InputError(message)
        skipped.append(message)
        return pd.DataFrame()
    cells = table.cells[table.cells[found["output_type"]] == "quantile"]
    targets = cells[found["target"]].str.replace(_AHEAD, "", regex=True)
    if target is None and targets.nunique() > 1:
        raise InputError(
            f"{table.name}: has the targets {listed(targets.unique())}. Choose one with --target."
        )
    table = replace(table, cells=cells[targets == target] if target else cells)
    if table.cells.empty:
        skipped.append(
            f"{table.name}: has no quantiles of {quoted(target or 'any target')}"
            + (f", only of {listed(targets.unique())}. Check --target." if len(targets) else ".")
        )
        return pd.DataFrame()
    _require_step(table, found["target"], step)
    dates, model = [found["reference_date"], found["target_end_date"]], table.find("model_id")
    rows = {
        "model": table.cells[model] if model else _model(source),
        "location": table.cells[found["location"]].str.normalize("NFC"),
        "level": _numbers(table, found["level"]).round(3),
        "value": _numbers(table, found["value"]),
    } | {key: dates_in(table, found[key], dates, None) for key in _KEYS[1::2]}
    return pd.DataFrame(rows).assign(file=table.name, row=table.cells.index)


def _require_step(table: Table, column: str, step: int) -> None:
    """As far as the target's name tells."""
    other, remedy = ("day", "Drop") if step == 7 else ("wk|week", "Add")
    if (wrong := table.cells[column].str.contains(rf"\b(?:{other})\b")).any():
        raise table.refusal(
            wrong.idxmax(),
            f"{quoted(table.cells[column][wrong.idxmax()])} is not by the {UNIT[step]}, as our "
            f"forecasts are. {remedy} --forecast-step week, or choose another --target.",
        )


def _numbers(table: Table, column: str) -> Array:
    numbers = parse_numbers(table, column)
    remedy = "Give a number that is not negative."
    table.refuse_cells(column, ~(numbers >= 0), f"is missing or negative. {remedy}")
    return numbers


def _model(source: Source) -> str:
    """From a name such as 2024-01-06-team-model.csv, or from the folder of a run of ours."""
    if not isinstance(source, str | Path):
        return "other"
    path = Path(source).absolute()
    name = path.parent.name if path.stem == "forecast_hubverse" else path.name
    name = re.sub(r"(\.(csv|parquet|gz|zip))+$", "", name, flags=re.IGNORECASE)
    return re.sub(r"[-_]?\d{4}-\d\d-\d\d[-_]?", "", name) or path.parent.name
