"""Arranging tidy tables on grids of dates and labels, and refusing those that do not fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError, nearest
from epitide.models.censoring import bounds_of
from epitide.models.view import View
from epitide.tables import Tables


def place(tables: Tables, name: str) -> str:
    """What to call a table in a message: the user's file, if it came from one."""
    return tables[name].attrs.get("source", name)


def labels(table: pd.DataFrame, column: str) -> list[str]:
    return list(dict.fromkeys(table[column]))


def regions(tables: Tables, name: str, view: View) -> list[str]:
    """The regions that the view asks for, or else all in the table."""
    found = labels(tables[name], "region")
    for region in view.regions or ():
        if region not in found:
            raise InputError(f"{place(tables, name)} has no '{region}'. {nearest(region, found)}")
    return list(view.regions or found)


def require_same(
    tables: Tables,
    name: str,
    column: str,
    wanted: Sequence[str],
    reference: str,
    *,
    extra: bool = False,
) -> None:
    """Refuse a table whose labels are not those of the `reference` table, or more, if `extra`."""
    found = labels(tables[name], column)
    if set(wanted) - set(found) or (not extra and set(found) - set(wanted)):
        raise InputError(
            f"{place(tables, name)}, column '{column}' has {', '.join(map(str, found))}, but "
            f"{place(tables, reference)} has {', '.join(wanted)}. Use the same names in both."
        )


def require_unique(tables: Tables, name: str, keys: list[str]) -> None:
    repeated = tables[name][tables[name].duplicated(keys)]
    if len(repeated):
        which = ", ".join(f"{key} {_text(repeated[key].iloc[0])}" for key in keys)
        raise InputError(f"{place(tables, name)}: {which} has several rows. Keep one.")


def require(tables: Tables, name: str, valid: pd.Series, column: str, rule: str) -> None:
    """Refuse the first row that is not `valid`, showing its other cells and the `rule`."""
    if not valid.all():
        row = tables[name][~valid.to_numpy()].iloc[0]
        cells = ", ".join(
            f"{key} {_text(value)}" for key, value in row.drop(column).head(5).items()
        )
        raise InputError(
            f"{place(tables, name)}, the row with {cells}: {column} is {_text(row[column])}, "
            f"but {rule}. Correct that row."
        )


def by_label(
    tables: Tables, name: str, column: str, key: str, wanted: Sequence[str], reference: str
) -> Array:
    """A positive value for each label. Regions may be more than wanted; age groups may not."""
    require_same(tables, name, key, wanted, reference, extra=key == "region")
    require_unique(tables, name, [key])
    require(tables, name, tables[name][column] > 0, column, "it must be positive")
    return tables[name].set_index(key)[column].loc[list(wanted)].to_numpy(float)


def contact_matrix(tables: Tables, groups: Sequence[str], reference: str) -> Array:
    table = tables["contacts"]
    for column in ("group", "contact_group"):
        require_same(tables, "contacts", column, groups, reference)
    require_unique(tables, "contacts", ["group", "contact_group"])
    require(tables, "contacts", table.contacts >= 0, "contacts", "it cannot be negative")
    if len(table) != len(groups) ** 2:
        raise InputError(
            f"{place(tables, 'contacts')} has {len(table)} entries, but {len(groups)} groups need "
            f"{len(groups)} x {len(groups)}. Give one row for each pair of groups."
        )
    matrix = table.pivot(index="group", columns="contact_group", values="contacts")
    matrix = matrix.loc[list(groups), list(groups)]
    if (isolated := matrix.index[matrix.sum(axis=1) == 0]).size:
        raise InputError(
            f"{place(tables, 'contacts')}: {isolated[0]} meets no one. Add its contacts."
        )
    return matrix.to_numpy(float)


def bounds_on(table: pd.DataFrame, name: str, grid: pd.DataFrame, by: str) -> dict[str, Any]:
    """Those of any hidden counts in the `table`, arranged as the `grid` of the counts is."""

    def arrange(end: str) -> pd.DataFrame:
        ends = table.pivot(index="date", columns=by, values=end)
        return ends.reindex_like(grid).where(grid.notna())

    return bounds_of(table, name, ("date", by), arrange)


def count_grid(tables: Tables, name: str, view: View, step: int, shortest: int) -> pd.DataFrame:
    """Counts by date and group within the view, with empty rows for its horizon."""
    table = tables[name]
    require(tables, name, ~(table["count"] < 0), "count", "a count cannot be negative")
    require_unique(tables, name, ["date", "group"])
    groups = labels(table, "group")
    for group, part in table.groupby("group", sort=False):
        dates = pd.DatetimeIndex(part.date).sort_values()
        if (gaps := np.flatnonzero(np.diff(dates) != pd.Timedelta(days=step))).size:
            raise InputError(
                f"{place(tables, name)}, group {group}: {_text(dates[gaps[0]])} is followed by "
                f"{_text(dates[gaps[0] + 1])}, but this model needs a row every {step} day(s). "
                "Add the rows, with empty counts if they are unknown."
            )
    grid = table.pivot(index="date", columns="group", values="count")[groups].astype(float)
    if (np.diff(grid.index) != pd.Timedelta(days=step)).any():
        spans = ", ".join(
            f"{group} from {_text(grid[group].first_valid_index())}" for group in groups
        )
        raise InputError(
            f"{place(tables, name)}: the groups' dates do not line up ({spans}). Give all "
            "groups the same dates."
        )
    return window(grid, view, step, shortest, place(tables, name))


def window(grid: pd.DataFrame, view: View, step: int, shortest: int, source: str) -> pd.DataFrame:
    """The rows of a date-indexed table that the view sees, then empty ones for its horizon."""
    first, last = grid.index.min(), grid.index.max()
    start, end = pd.Timestamp(view.start or first), pd.Timestamp(view.end or last)
    if not first <= start <= end < last + pd.Timedelta(days=step):
        raise InputError(
            f"{source} runs from {_text(first)} to {_text(last)}, but the period asked for is "
            f"{_text(start)} to {_text(end)}. Choose a start and an end inside the data."
        )
    seen = grid.loc[start:end]
    if len(seen.dropna(how="all")) < shortest:
        raise InputError(
            f"{source} has counts on {len(seen.dropna(how='all'))} dates from {_text(start)} to "
            f"{_text(end)}, but this model needs {shortest}. Choose a longer period."
        )
    periods = (seen.index[-1] - seen.index[0]).days // step + 1 + -(-view.horizon // step)
    dates = pd.date_range(seen.index[0], periods=periods, freq=f"{step}D", unit="ns", name="date")
    return seen.reindex(dates)


def _text(value: object) -> str:
    return f"{value:%Y-%m-%d}" if isinstance(value, pd.Timestamp) else str(value)
