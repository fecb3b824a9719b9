"""What happened: the totals that forecasts are scored against, and those that are left out."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses.counts import by_group
from epitide.errors import InputError, nearest
from epitide.reader import Counts, ReadOptions, Source, read_counts
from epitide.reader.layouts.header import open_table
from epitide.reader.snapshots import snapshots_of
from epitide.reader.steps import MONTH
from epitide.reader.tables.dates import dates_in
from epitide.wording import listed, quoted


def read_truth(source: Source, options: ReadOptions) -> Counts:
    """As it was reported, so a negative count lowers its week's total."""
    snapshots = snapshots_of(source, [])
    source = snapshots[max(snapshots)] if snapshots else source
    if options.as_of_column and not _has(source, options, options.as_of_column):
        options = options.model_copy(update={"as_of_column": None})
    return read_counts(source, options, trim=False, signed=True)


def _has(source: Source, options: ReadOptions, column: str) -> bool:
    expected = [name for name in (options.date_column, options.count_column) if name]
    table = open_table(source, options, expected)
    return table.find(column) is not None


def totals(series: pd.DataFrame, step: int) -> pd.Series:
    """By last day, for every period of `step` days that whole counts cover. None is negative."""
    known = series.dropna(subset="count")
    first, last = (pd.DatetimeIndex(known[key]) for key in ("first_date", "last_date"))
    day, counts = pd.Timedelta(days=1), known["count"].to_numpy()
    both = pd.DataFrame({"count": counts, "days": (last - first).days + 1}, last)
    before = (both.cumsum() - both).set_axis(first + (step - 1) * day)
    within = (both.cumsum() - before).dropna()
    return within["count"][(within.days == step) & (within["count"] >= 0)]


def observed(truth: Counts, step: int, exclude: Iterable[Any], target: str | None) -> pd.DataFrame:
    """`location`, `target_end_date` and the total `observed`. Each of `exclude` is a place, or a
    table of places and dates."""
    if MONTH in (truth.step, step):
        raise InputError(
            f"{truth.name}: a backtest scores days or weeks, and these counts are monthly. "
            "`epitide rt --reference-date` forecasts from one past date."
        )
    if truth.step > step:
        raise InputError(
            f"{truth.name}: is weekly, so it cannot score days. Add --forecast-step week."
        )
    groups = by_group(truth)
    found = pd.concat({name: totals(rows, step) for name, rows in groups.items()})
    for each in exclude:
        if not isinstance(each, str | Path | pd.DataFrame):
            raise InputError(f"exclude: {each!r} is neither a place's name nor a file. Give one.")
        if isinstance(each, str) and each in groups:
            found = found[found.index.get_level_values(0) != str(each)]
        elif isinstance(each, pd.DataFrame) or Path(str(each)).expanduser().exists():
            found = found[~found.index.isin(_excluded(each, target, list(groups)))]
        else:
            raise InputError(
                f"--exclude: {quoted(each)} is neither a file nor a group of {truth.name}. "
                + nearest(str(each), groups)
            )
    return found.rename("observed").rename_axis(["location", "target_end_date"]).reset_index()


def _excluded(source: Source, target: str | None, places: list[str]) -> pd.MultiIndex:
    table = open_table(source, expected=["location", "target_end_date"])
    remedy = "It needs 'location' and 'target_end_date'."
    place, date = (table.require(name, remedy) for name in ("location", "target_end_date"))
    if not table.cells[place].isin(places).any():
        raise InputError(
            f"{table.name}: names none of the places {listed(places)}. Spell them as the counts do."
        )
    rows = pd.MultiIndex.from_arrays([table.cells[place], dates_in(table, date, [date], None)])
    named = table.find("target_variable") or table.find("target")
    return rows[table.cells[named].to_numpy() == target] if named and target else rows
