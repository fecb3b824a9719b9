"""From rows of cells to records of numbers, just as they were reported."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.advice import Changes, NeedsOptionsError
from epitide.reader.layouts import roles
from epitide.reader.layouts.double_counting import refuse_totals
from epitide.reader.layouts.groups import groups_of, label_columns, refuse_blanks
from epitide.reader.layouts.repeats import remedy
from epitide.reader.layouts.rows import Rows
from epitide.reader.layouts.window import Cutoff, Window, windowed
from epitide.reader.limits import MAX_COUNTS
from epitide.reader.notes import Note
from epitide.reader.options import ReadOptions
from epitide.reader.tables.numbers import parse_ranges
from epitide.reader.tables.table import Table, row_keys
from epitide.wording import counted, listed, quoted

_CUT = 5  # times by which a count that lost a digit is below all its neighbours


@dataclass(frozen=True)
class Records:
    """All that a series needs of its file.

    Each stream is a frame with a row for each row of the file: `code` (its place among the
    `groups`), `day`, `as_of`, `count`, `slack`, the `part` of a sum that it is, and the file's
    `row`. The main stream is `cases`. Without a group column, the one group is named "".
    """

    name: str
    notes: list[Note]
    streams: dict[str, pd.DataFrame]
    columns: Mapping[str, str | None]  # each stream's, for messages
    groups: list[str]
    window: Window
    step: int | None  # if the dates name weeks or months
    week_date: Literal["start", "end"] | None
    wide: bool
    versioned: bool


def records_of(rows: Rows, options: ReadOptions, cutoff: Cutoff | None) -> Records:
    """Only the rows in the window are parsed, so that a fault outside it does no harm."""
    rows, as_of, window = windowed(rows, options, cutoff)
    table, days = rows.table, rows.dates.days
    codes, groups = groups_of(table, rows.groups, options)
    _check_size(table, len(groups), days, window.complete_to or window.span[1])
    dated = pd.DataFrame({"code": codes, "day": days, "as_of": as_of, "row": table.cells.index})
    keys = row_keys(dated[["code", "day", "as_of"]])
    split = _parts(rows, keys, options)
    parts, streams = row_keys(table.cells[split]), {}
    for stream, column in rows.counts.items():
        counts, slack = _counts(table, column, options, main=stream == "cases")
        if split and stream == "cases":
            refuse_totals(table, split, keys, counts, slack, options)
        streams[stream] = dated.assign(count=counts, slack=slack, part=parts)
        if column == table.columns[-1] and not options.line_list:
            _refuse_cut_number(table, streams[stream])
    return Records(
        table.name,
        table.notes,
        streams,
        rows.counts,
        groups,
        window,
        rows.dates.step,
        roles.week_date(table, rows.dating[0], options),
        wide=bool(table.origins),
        versioned=bool(rows.version),
    )


def _parts(rows: Rows, keys: Array, options: ReadOptions) -> list[str]:
    """The columns over which rows are added up. If they are not to be, repeats are refused."""
    table, count = rows.table, rows.counts["cases"]
    if count is None or keys.max() + 1 == len(keys):
        return []
    if options.line_list:
        return label_columns(table, keys, rows.taken)
    if options.sum:
        split = label_columns(table, keys, rows.taken)
        keys = row_keys(table.cells[split], keys)
        twice = table.cells.assign(**{"": keys}).duplicated().sum()
        # Without labels, equal rows may be chance. With them, a row that recurs whole is a slip.
        if not (split and twice and twice == len(keys) - keys.max() - 1):
            over = "; ".join(f"{quoted(n)}: {listed(table.cells[n].unique())}" for n in split)
            table.note(f"Added up the rows of each date{f', over {over}' * bool(split)}.")
            return split
    second = int(pd.Series(keys).duplicated().argmax())
    advice, choices = "Delete one, or use --line-list if both are meant.", list[Changes]()
    if not options.sum:
        advice, choices = remedy(rows, keys, options)
    raise NeedsOptionsError(
        f"{table.name}, row {table.cells.index[second]}: {rows.dates.days[second]} is repeated "
        f"from row {table.cells.index[(keys == keys[second]).argmax()]}. {advice}",
        *choices,
    )


def _counts(
    table: Table, column: str | None, options: ReadOptions, *, main: bool
) -> tuple[Array, Array]:
    """Each row's count and slack. A line list's row is by default one case of the main stream."""
    ones = np.ones(len(table.cells))
    counts, slack = parse_ranges(table, column, options.thousands) if column else (ones, 0 * ones)
    if options.cumulative and slack.any():
        table.note("A hidden running total gives no difference, so it was left out.")
        return np.where(slack > 0, np.nan, counts), 0 * ones
    if not options.line_list:
        return counts, slack
    if column and main:
        refuse_blanks(table, pd.Series(np.isnan(counts), table.cells.index), column)
    if main:
        table.note(
            f"Counted {counted(int(counts.sum()), 'case')} in {counted(len(counts), 'row')}. "
            "Dates without a row have no cases."
        )
    return np.nan_to_num(counts), slack


def _refuse_cut_number(table: Table, rows: pd.DataFrame) -> None:
    """A file that is cut inside its last number lacks a line break, and that count its digits."""
    last = rows.iloc[-1]
    if last.row != table.unfinished_row:
        return
    others = rows[(rows.code == last.code) & (rows.part == last.part)][:-1]
    near = others["count"].iloc[np.argsort(np.abs(others.day - last.day))[:7]]
    if len(near) >= 3 and near.min() >= _CUT * (last["count"] + 1):
        raise table.refusal(
            last.row,
            f"ends the file without a line break, and its {last['count']:.0f} is far below the "
            "counts beside it, so it looks cut off. Save the file again, or end it with a line "
            "break if that count is right.",
        )


def _check_size(table: Table, groups: int, days: Array, last: np.datetime64) -> None:
    """A small line list of many places and years would fill the memory with its zeros."""
    step = 1 if (np.diff(np.unique(days)).astype(int) < 7).any() else 7
    if (size := groups * ((last - days.min()).astype(int) // step + 1)) > MAX_COUNTS:
        raise InputError(
            f"{table.name}: its {groups:,} groups from {days.min()} to {last} would have {size:,} "
            f"counts, and the limit is {MAX_COUNTS:,}. Keep fewer with --where or --since."
        )
