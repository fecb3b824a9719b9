"""Reading the files of an analysis into the tidy tables that each model family expects."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.errors import InputError
from epitide.models.families import Family
from epitide.models.layouts import Layout, read_layouts
from epitide.reader import ReadOptions, read_counts
from epitide.tables import Tables


def read_inputs(
    spec: Family,
    sources: Mapping[str, Any],
    folder: Path,
    options: ReadOptions,
    place: str,
    notes: list[str],
) -> Tables:
    """A series goes through the one reader of counts; other tables have fixed columns."""

    def read(layout: Layout, source: Any) -> pd.DataFrame:
        if layout.step:
            return _series(source, options, layout.step, notes)
        return layout.read(source, date_format=options.date_format, notes=notes)

    return read_layouts(spec.part("data").TABLES, sources, place, read, folder)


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
