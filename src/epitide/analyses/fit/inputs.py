"""Reading the files of an analysis into the tidy tables that each model family expects."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from math import inf
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from epitide.analyses.layouts import read_layout, read_layouts
from epitide.errors import InputError
from epitide.models import censoring
from epitide.models.layouts import Layout
from epitide.reader import Counts, ReadOptions, read_counts
from epitide.reader.advice import AdvisedError, Changes, advised
from epitide.reader.options import Selection
from epitide.settings import validated
from epitide.tables import Tables

_BATCHES = 6  # counts on one weekday, with none between, that are no chance


@dataclass
class Inputs:
    tables: Tables = field(default_factory=dict)
    files: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_inputs(
    spec: Any,
    sources: Mapping[str, Any],
    folder: Path,
    options: ReadOptions,
    place: str,
    notes: list[str],
    tables: Mapping[str, Layout] | None = None,
) -> Inputs:
    """A series goes through the one reader of counts; other tables have fixed columns.

    A source is a file, or a `file` with options of its own. The shared `options` are for the
    family's first table, which has its counts. A table of streams may come as a list of series.
    With `tables`, those are read in place of the family's, and `spec` may be None.
    """
    layouts, found = spec.preset.layouts if tables is None else tables, Inputs()
    entries = {name: _entries(each, f"{place}, data.{name}") for name, each in sources.items()}

    def one(name: str, entry: dict[str, Any]) -> pd.DataFrame:
        layout, own, where = layouts[name], dict(entry), f"{place}, data.{name}"
        if not isinstance(source := own.pop("file"), pd.DataFrame):
            found.files.append(source := folder / source)
        stream = own.pop("stream", None) if "stream" in layout.columns else None
        kind = ReadOptions if layout.step or stream else Selection
        keys = set(kind.model_fields) if name == next(iter(layouts)) else {"date_format"}
        given = validated(kind, options.model_dump(include=keys) | own, where)

        def read(options: Any) -> pd.DataFrame:
            if kind is Selection:
                return read_layout(layout, source, selection=options, notes=notes)
            kinds = {s.counts for s in _streams(spec) if s.column == stream} if stream else set()
            counts = read_counts(source, options, trim=False, rolling=bool(kinds - {"daily"}))
            notes.extend(counts.named_notes)
            found.warnings += counts.warnings
            if not stream:
                return _series(counts, layout.step, notes)
            weekly = "sum_7d" in kinds
            return _stream(counts, str(stream), min(counts.step, 7) if weekly else 1, notes)

        try:
            return advised(read, given) if kind is Selection else read(given)
        except AdvisedError as error:
            several = len(entries[name]) > 1
            spell = partial(_as_yaml, "-" if several else f"{name}:", entry)
            raise InputError(error.ending_with(spell, "entry of `data`")) from None

    def whole(name: str, _: Any) -> pd.DataFrame:
        if len(entries[name]) > 1 and "stream" not in layouts[name].columns:
            raise InputError(f"{place}, data.{name}: is a list of files. Give one.")
        table = pd.concat([one(name, entry) for entry in entries[name]])
        if "lower" in table and "hidden" in layouts[name].options:
            notes.append(censoring.NOTE)
        return table

    firsts = {name: each[0]["file"] for name, each in entries.items()}
    found.tables = read_layouts(layouts, firsts, place, whole, folder)
    return found


def _entries(given: Any, place: str) -> list[dict[str, Any]]:
    several = given if isinstance(given, list) and given else [given]
    entries = [dict(each) if isinstance(each, Mapping) else {"file": each} for each in several]
    for entry in entries:
        if isinstance(entry.get("file"), int | float | date):  # a name that looks like one
            entry["file"] = str(entry["file"])
        if not isinstance(entry.get("file"), pd.DataFrame | str | Path):
            raise InputError(
                f"{place}: {given!r} is not a file's name. Give one, alone or as `file`."
            )
    return entries


def _as_yaml(lead: str, entry: dict[str, Any], changes: Changes) -> str:
    file = entry["file"]
    shown = {
        **entry,
        **changes,
        "file": "DataFrame" if isinstance(file, pd.DataFrame) else str(file),
    }
    line = yaml.safe_dump(
        shown, default_flow_style=True, sort_keys=False, allow_unicode=True, width=inf
    )
    return f"{lead} {line.strip()}"


def _streams(spec: Any) -> list[Any]:
    return list(spec.streams.present().values()) if spec else []


def _stream(counts: Counts, stream: str, step: int, notes: list[str]) -> pd.DataFrame:
    """Its groups are the regions, and a week's total is dated by its last day."""
    table = _series(counts, step, notes).rename(columns={"group": "region"})
    return table.assign(stream=stream, date=table.date + pd.Timedelta(days=step - 1))


def _series(counts: Counts, step: int, notes: list[str]) -> pd.DataFrame:
    for group, reason in counts.refused.items():
        raise InputError(f"{counts.place(group)}: {reason}")
    table = censoring.with_middles(counts.table).assign(group=counts.table.get("group", "all"))
    amounts = ["count", *table.filter(censoring.BOUNDS)]
    covers = (table.last_date - table.first_date).dt.days[table["count"].notna()] + 1
    if counts.step > step or (covers != counts.step).any():
        raise InputError(
            f"{counts.name}: some counts cover {covers.max()} days, but this model needs one "
            f"for each {'week' if step == 7 else 'day'}. Give those, leaving unknown ones empty, "
            "or use `epitide rt`."
        )
    cases = table[table["count"] > 0].groupby("group").date
    batched = cases.apply(lambda days: len(days) >= _BATCHES and days.dt.day_of_week.nunique() == 1)
    if step == 1 and batched.any():
        raise InputError(
            f"{counts.place(str(batched.idxmax()))}: every case falls on the same weekday, so "
            "these are weekly totals, but this model needs a count for each day. Give those, or "
            "use `epitide rt`."
        )
    if counts.step == step:
        return table.assign(date=table.first_date)[["date", "group", *amounts]]
    notes.append(
        f"{counts.name}: daily counts were added up by week. A week that lacks a day counts "
        "as missing."
    )
    week = table.date - pd.to_timedelta((table.date - table.date.min()).dt.days % step, "D")
    return table.groupby([week, "group"], sort=False)[amounts].sum(min_count=step).reset_index()
