"""Reading the files of an analysis into the tidy tables that each model family expects."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.errors import InputError, nearest
from epitide.reader import ReadOptions, read_columns, read_counts
from epitide.tables import Tables


@dataclass(frozen=True)
class _Layout:
    columns: dict[str, Any]
    options: dict[str, Any] = field(default_factory=dict)
    required: bool = True


_BY_AGE = {
    "population": _Layout({"group": "text", "population": "number"}),
    "contacts": _Layout({"group": "text", "contact_group": "text", "contacts": "number"}),
}
_SURVEY = {"survey": "count", "group": "text", "tests": "count", "positives": "count"}
_BY_DAY = {"region": "text", "date": "date"}

# A number is the days that each count of a series covers; the one reader of counts reads those.
_LAYOUTS: dict[str, dict[str, _Layout | int]] = {
    "seir": {
        "cases": 7,
        **_BY_AGE,
        "serology": _Layout(_SURVEY | {"start_date": "date", "end_date": "date"}, required=False),
    },
    "seeiir": {"deaths": 1, **_BY_AGE, "ifr": _Layout({"group": "text", "ifr": "number"})},
    "hierarchical": {
        "counts": _Layout(_BY_DAY | {"stream": "text", "count": "number"}, {"blanks": ["count"]}),
        "covariates": _Layout(_BY_DAY, {"others": "number"}),
        "population": _Layout({"region": "text", "population": "number"}),
        "delays": _Layout(
            {"distribution": "text", "weekday": "text", "day": "count", "weight": "number"}
        ),
    },
    "nowcast": {
        "triangle": _Layout(
            {"event_date": "date", "report_date": "date", "count": "count"},
            {"blanks": ["event_date"]},
        )
    },
}
FAMILIES = tuple(_LAYOUTS)


def read_inputs(
    family: str,
    sources: Mapping[str, Any],
    folder: Path,
    options: ReadOptions,
    place: str,
    notes: list[str],
) -> Tables:
    """`sources` are DataFrames, or paths relative to `folder`."""
    layouts, tables = _LAYOUTS[family], {}
    for name in sources.keys() - layouts.keys():
        raise InputError(f"{place}, data: this model reads no '{name}'. {nearest(name, layouts)}")
    for name, layout in layouts.items():
        if name not in sources:
            if isinstance(layout, int) or layout.required:
                raise InputError(f"{place}, data: '{name}' is missing. Add its file.")
            continue
        given = sources[name]
        if not isinstance(given, pd.DataFrame | str | Path):
            raise InputError(f"{place}, data.{name}: {given!r} is not a file's name. Give one.")
        source = given if isinstance(given, pd.DataFrame) else folder / given
        if isinstance(layout, int):
            table = _series(source, options, layout, notes)
        else:
            table = read_columns(
                source,
                layout.columns,
                date_format=options.date_format,
                notes=notes,
                **layout.options,
            )
        tables[name] = table.reset_index(drop=True)
        tables[name].attrs["source"] = name if isinstance(given, pd.DataFrame) else str(source)
    return tables


def _series(source: Any, options: ReadOptions, step: int, notes: list[str]) -> pd.DataFrame:
    counts = read_counts(source, options, trim=False)
    notes += counts.named_notes
    for group, reason in counts.refused.items():
        raise InputError(f"{counts.place(group)}: {reason}")
    table = counts.table.assign(group=counts.table.get("group", "all"))
    covers = (table.last_date - table.first_date).dt.days[table["count"].notna()] + 1
    if counts.step > step or (covers != counts.step).any():
        raise InputError(
            f"{counts.name}: some counts cover {covers.max()} days, but this model needs one "
            f"for each {'week' if step == 7 else 'day'}. Give those, leaving unknown ones empty, "
            "or use `epitide rt`."
        )
    if counts.step == step:
        return table.assign(date=table.last_date - pd.Timedelta(days=step - 1))[
            ["date", "group", "count"]
        ]
    notes.append(
        f"{counts.name}: daily counts were added up by week. A week that lacks a day counts "
        "as missing."
    )
    week = table.date - pd.to_timedelta((table.date - table.date.min()).dt.days % step, "D")
    return table.groupby([week, "group"], sort=False)["count"].sum(min_count=step).reset_index()
