"""Preparing a data set's tables from the user's own files."""

import logging
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses.fit.inputs import read_inputs
from epitide.datasets.layouts import LAYOUTS
from epitide.datasets.own import SHIPPED, OwnData
from epitide.errors import InputError
from epitide.models.layouts import Layout
from epitide.reader import ReadOptions
from epitide.reader.layouts.header import open_table
from epitide.tables import write_table
from epitide.workflow.job import Job
from epitide.workflow.jobs.prepare import shipped_tables

log = logging.getLogger("epitide")


def run(job: Job) -> None:
    """A table that is not named is left empty: the paper's own would not go with other data."""
    name, own, notes = job.task["name"], OwnData(**job.task["own"]), list[str]()
    layouts, place = LAYOUTS[name], f"config, own_data.{name}"
    for table, layout in layouts.items():
        if layout.required and table not in (*own.given, *own.kept):
            raise InputError(
                f"{place}.files: '{table}' is missing. Name a file with the columns "
                f"{', '.join(layout.columns)}, or write '{table}: {SHIPPED}' to keep the paper's."
            )
    asked = {table: layouts[table] for table in own.given}
    given = {table: _by_group(each, layouts[table]) for table, each in own.given.items()}
    read = read_inputs(None, given, Path(), ReadOptions(), place, notes, asked)
    for note in notes:
        log.info("%s", note)
    for warning in read.warnings:
        log.warning("%s", warning)
    tables = {table: pd.DataFrame(columns=[*each.columns]) for table, each in layouts.items()}
    if own.kept:
        tables |= {table: each for table, each in shipped_tables(job).items() if table in own.kept}
    for table, found in read.tables.items():
        if layouts[table].step and "group" not in layouts[table].columns:
            if found.group.nunique() > 1:
                raise InputError(
                    f"{found.attrs['source']}: it has {found.group.nunique()} series, and this "
                    f"study fits one. Choose it with `where` in own_data.{name}.files.{table}."
                )
            found = found.drop(columns="group")
        tables[table] = found
    for path in job.outputs:
        write_table(path, tables[Path(path).stem])


def _by_group(given: Any, layout: Layout) -> Any:
    """Counts that are laid out like the prepared table, with a column `group`, need no option."""
    if layout.step and "group" in layout.columns and isinstance(given, str):
        with suppress(InputError):  # which reading it will raise again, with advice
            if column := open_table(given).find("group"):
                return {"file": given, "group_column": column}
    return given
