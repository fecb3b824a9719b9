"""The population of each group: one number for all, or a table."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.reader.layouts.footnotes import data_rows
from epitide.reader.layouts.groups import group_cells
from epitide.reader.layouts.header import open_table
from epitide.reader.tables.numbers import parse_counts
from epitide.reader.tables.table import Table
from epitide.wording import listed, quoted

_NUMBER = re.compile(r"[-+]?[\d_., ']*\d(e[-+]?\d+)?|nan|inf", re.IGNORECASE)


def is_a_number(given: object) -> bool:
    return isinstance(given, int | float | str | np.number) and bool(_NUMBER.fullmatch(str(given)))


def read_populations(given: Any, groups: list[str], columns: Sequence[str]) -> dict[str, float]:
    """`columns` are those that the user named as the groups in the file of counts."""
    if is_a_number(given):
        return dict.fromkeys(groups, _number(given, "population"))
    if isinstance(given, Mapping):
        place = "population"
        found = {
            str(key): _number(each, f"{place} of {quoted(key)}") for key, each in given.items()
        }
    elif isinstance(given, str | Path | pd.DataFrame | pd.Series):
        table = data_rows(open_table(given, expected=["population"]))
        place, found = table.name, _from_table(table, groups, columns)
    else:
        raise InputError(f"population: {given!r} is not valid. Give a number or a file.")
    if lacking := [group for group in groups if group not in found]:
        raise InputError(
            f"{place}: has no population for {listed(lacking)}. It has {listed(found)}. "
            "Add a row for each group, spelled as in the counts."
        )
    return {group: found[group] for group in groups}


def _number(given: object, place: str) -> float:
    text = str(given)
    plain = re.sub(r"[_, ']", "", text) if re.fullmatch(r"\d{1,3}([_, ']\d{3})+", text) else text
    if re.fullmatch(r"\d+(\.00?)?|\d+(\.\d+)?[eE]\+?\d+", plain) and 1 <= float(plain) <= 1e11:
        return float(plain)
    raise InputError(
        f"{place}: {quoted(text)} is not a number of people. Give a whole one, such as 50000."
    )


def _from_table(table: Table, groups: list[str], columns: Sequence[str]) -> dict[str, float]:
    people = table.require("population", "Name the column of populations so.")
    names = group_cells(table, groups, columns, people)
    if names is None:
        column = next(iter(columns), "group" * (groups != ["all"]))
        if column or len(table.cells) > 1:
            remedy = f"Add a column {quoted(column)}." if column else "Give the one number instead."
            raise InputError(f"{table.name}: does not say whose each population is. {remedy}")
        names = pd.Series(groups, table.cells.index)
    found, wanted = dict[str, float](), set(groups)
    for (row, name), size in zip(names.items(), parse_counts(table, people), strict=True):
        if name in wanted and not size >= 1:
            raise table.refusal(row, f"{quoted(name)} has no people. Give its population.")
        if name in wanted and found.get(name, size) != size:
            raise table.refusal(row, f"{quoted(name)} has a second population. Keep one.")
        found[name] = float(size)
    return found
