"""From a table in any layout to one row for each count, with the part that each column plays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.layouts import roles, wide
from epitide.reader.layouts.footnotes import data_rows
from epitide.reader.layouts.groups import label_columns, refuse_blanks
from epitide.reader.layouts.header import as_date
from epitide.reader.layouts.selection import chosen, filters_of, matching
from epitide.reader.layouts.totals import Evidence, totals_among
from epitide.reader.limits import FAR, MAX_GROUPS
from epitide.reader.options import ReadOptions
from epitide.reader.tables.dates import Dates, looks_dated
from epitide.reader.tables.numbers import is_missing, lenient_numbers
from epitide.reader.tables.periods import date_texts, looks_periodic, parse_periods
from epitide.reader.tables.table import Table, row_keys
from epitide.reader.vocabulary import PLACES, mentions
from epitide.wording import counted, listed, one_line, quoted

_HEADING = ("group", "region")  # what options may call the headings of a column for each group
_MOST_UNDATED = 0.2  # of the rows, for it to be suggested that they be left out
_SPARE_COLUMNS = 50  # for dates, totals and labels, beside a column for each group


@dataclass(frozen=True)
class Rows:
    """`counts` are columns by stream. The main one is `cases`, which a line list may lack."""

    table: Table
    dates: Dates
    dating: list[str]
    groups: list[str]
    counts: Mapping[str, str | None]
    version: str | None = None
    file_end: np.datetime64 | None = None  # its last date, if the rows kept by `where` end sooner

    @property
    def taken(self) -> list[str | None]:
        return [*self.dating, *self.groups, *self.counts.values(), self.version]

    def kept(self, rows: Array) -> "Rows":
        dates = replace(self.dates, days=self.dates.days[rows])
        return replace(self, table=self.table.kept(rows), dates=dates)


def rows_of(table: Table, options: ReadOptions, beside: Mapping[str, str]) -> Rows:
    """`beside` names further columns of counts, by their streams."""
    across = wide.date_columns(table) if options.date_column is None else []
    if across and not options.wide:
        _refuse_dates_both_ways(table, across)
    if across or options.wide:
        _refuse_columns_by_name(table, options, beside)
    return _dates_across(table, across, options) if across else _dates_down(table, options, beside)


def _dates_down(table: Table, options: ReadOptions, beside: Mapping[str, str]) -> Rows:
    one_count = options.count_column is not None or options.line_list
    if not one_count and len(table.columns) > MAX_GROUPS + _SPARE_COLUMNS:
        raise InputError(
            f"{table.name}: has {len(table.columns):,} columns, and the limit is {MAX_GROUPS:,} "
            "groups. Split the file, or choose one with --count-column."
        )
    headings = [] if one_count else [name for name in _HEADING if not table.find(name)]
    filters, asked = filters_of(table, options, headings), table.named(options.group_columns)
    groups = _required(table, [name for name in asked if name not in headings], "group")
    named = {"as-of": options.as_of_column, "count": options.count_column, **beside}
    found = {role: _required(table, [name], role)[0] for role, name in named.items() if name}
    dating = roles.date_columns(table, options, [*groups, *found.values()])
    _refuse_serving_twice(table, [*dating, *groups, *found.values()], list(found))
    kept = matching(table, {name: filters[name] for name in filters if name not in headings})
    taken = [*dating, *groups, *found.values(), *filters]
    count, version, columns = found.pop("count", None), found.pop("as-of", None), list[str]()
    if not one_count:
        count, columns = _counts_in(table.kept(kept), taken, options, beside)
    if not columns:  # then there are no headings to speak of
        _required(table, asked, "group")
        filters_of(table, options)
    if options.date_column is None or (count and options.count_column is None):
        counts = f" and counts from {quoted(count)}" if count else ""
        table.note(f"Took dates from column {listed(dating)}{counts}.")

    whole = table
    table, dates = _dated(table, dating, columns[-1] if columns else count, kept, options)
    if version:
        refuse_blanks(table, is_missing(table.cells[version]), version)
    end = _file_end(whole, dating, dates, options) if options.omits_zeros and filters else None
    rows = Rows(table, dates, dating, groups, {"cases": count} | found, version, end)
    if not columns:
        return rows
    picked = [text for name in headings for text in filters.get(name, [])]
    by_heading = not options.sum or len(asked) > len(groups)
    return _groups_across(rows, columns, picked, by_heading=by_heading)


def _dated(
    table: Table, dating: list[str], count: str | None, kept: Array, options: ReadOptions
) -> tuple[Table, Dates]:
    """The rows of data among those `kept`. One without a date is refused, or is in no period."""
    cells, wanted = date_texts(table, dating), table.cells.index[kept]
    written = looks_dated(cells, options.date_format)
    written |= written.all() or looks_periodic(cells)
    # A column with no recognisable date is better refused for its dates than skipped as notes.
    table = data_rows(table, dated=written | (not written.any()), count=count)
    table = _some(table, table.cells.index.isin(wanted))
    blanks = {name: is_missing(table.cells[name]) for name in dating}
    column = max(blanks, key=lambda name: blanks[name].sum())
    if (undated := np.any(list(blanks.values()), axis=0)).all():
        refuse_blanks(table, blanks[column], column)
    dated = table.kept(~undated)
    dates = parse_periods(dated, date_texts(dated, dating), options)
    if undated.any() and not (options.since or options.until):
        choices = [{"since": dates.days.min().item()}] * bool(undated.mean() < _MOST_UNDATED)
        refuse_blanks(table, blanks[column], column, *choices)
    if undated.any():
        table.note(
            f"Skipped {counted(int(undated.sum()), 'row')} without a date, beginning with row "
            f"{table.cells.index[undated.argmax()]}."
        )
    return dated, dates


def _file_end(table: Table, dating: list[str], kept: Dates, options: ReadOptions) -> Any:
    """How far the whole table goes on, unless the filter chose a period, as by season or year."""
    table, cells = replace(table, notes=[]), date_texts(table, dating)
    dated = (
        looks_periodic(cells) if kept.step else looks_dated(cells, options.date_format)
    ).to_numpy()
    if dated.sum() <= len(kept.days):
        return None
    try:
        days = parse_periods(table.kept(dated), cells[dated], options).days
    except InputError:  # the fault is in a row that was not asked for
        return None
    first, last = kept.days.min(), kept.days.max()
    others, own = (((each > first) & (each < last)).sum() for each in (days, kept.days))
    ends = np.unique(days[days >= last])
    before_stray = np.append(np.diff(ends).astype(int) > FAR, True)
    ends = ends[: before_stray.argmax() + 1]
    return ends[-1] if others > own and len(ends) else None


def _counts_in(
    table: Table, taken: list[str], options: ReadOptions, beside: Mapping[str, str]
) -> tuple[str | None, list[str]]:
    """The one column of counts, or else the column of each group."""
    if options.wide and (columns := wide.group_columns(table, taken)):
        return None, columns
    if len(found := roles.count_columns(table, taken)) == 1:
        return found[0], []
    columns = [] if beside or options.as_of_column else wide.group_columns(table, taken)
    if wide.adds_up(table, columns):
        return None, columns
    raise roles.no_one_count(table, found)


def _groups_across(rows: Rows, columns: list[str], picked: list[str], *, by_heading: bool) -> Rows:
    table, heading = rows.table, wide.free_name(rows.table, "group")
    wide.note(table, columns, rows.taken, "group")
    columns = chosen(table.name, heading, columns, picked) if picked else columns
    split = label_columns(table, rows.dates.days.astype(int), [*rows.taken, *columns])
    table = wide.melted(table, columns, [*rows.groups, *split], heading)
    dates = replace(rows.dates, days=np.tile(rows.dates.days, len(columns)))
    groups = [*rows.groups, *[heading] * by_heading]
    long = Rows(table, dates, rows.dating, groups, {"cases": next(iter(table.origins))})
    return long if picked else _without_totals(long, [heading], [*rows.groups, *split])


def _dates_across(table: Table, columns: list[str], options: ReadOptions) -> Rows:
    filled = np.array([table.cells[name].str.contains(r"^\*+$|\d") for name in columns]).T
    table = data_rows(
        table, dated=pd.Series(filled.any(axis=1), table.cells.index), count=columns[0]
    )
    groups = _required(table, table.named(options.group_columns), "group")
    filters = filters_of(table, options)
    if not (groups or options.sum):
        groups = _names_of_rows(table, columns)
    table = _some(table, matching(table, filters))
    keys = row_keys(table.cells[groups])
    labels = [*groups, *label_columns(table, keys, {*columns, *groups}, recurring=False)]
    wide.note(table, columns, [*labels, *filters], "date")

    heading, height = wide.free_name(table, "date"), len(table.cells)
    written = pd.Series(
        map(as_date, columns), [table.header_row] * len(columns), "str", "(headings)"
    )
    dates = parse_periods(table, written, options)
    if (again := pd.Series(dates.days).duplicated(keep=False)).any():
        twins = listed(np.array(columns)[again][:2].tolist())
        raise table.refusal(table.header_row, f"the columns {twins} are of one date. Keep one.")
    table = wide.melted(table, columns, labels, heading)
    dates = replace(dates, days=np.repeat(dates.days, height))
    long = Rows(table, dates, [heading], groups, {"cases": next(iter(table.origins))})
    asked_for = any(name in filters for name in labels) and len(labels) == 1
    return long if asked_for or not labels else _without_totals(long, labels, [])


def _names_of_rows(table: Table, columns: list[str]) -> list[str]:
    """The columns that name the rows of the whole table, so that a filter renames none.

    Provinces are blank for some countries, which then need their own column to be named.
    """
    cells, dates = table.cells, set(columns)
    labels = [name for name in table.columns if name not in dates]
    labels = [name for name in labels if cells[name].str.contains(r"[^\d.,-]").any()]
    places = [name for name in labels if mentions(name, PLACES)]
    if len(cells) == 1:
        return places[:1]
    names = label_columns(table, np.zeros(len(cells), int), dates, recurring=False)
    names += [name for name in places if names and (cells[name] == "").any()]
    if names and (blank := (cells[names] == "").all(axis="columns")).any():
        names += [name for name in (*places, *labels) if (cells[name][blank] != "").all()][:1]
    return sorted(dict.fromkeys(names), key=lambda name: (cells[name] != "").all())


def _without_totals(rows: Rows, labels: list[str], others: list[str]) -> Rows:
    """A wide table's totals are no groups. `others` are labels that are not looked into."""
    cells = rows.table.cells
    counts = lenient_numbers(cells[rows.counts["cases"]])
    keys = row_keys(cells[others], rows.dates.days.astype(int))
    dropped, names = np.zeros(len(cells), bool), list[str]()
    for total in totals_among(cells[labels], keys, counts, np.zeros(len(cells))):
        if total.evidence == Evidence.SURE and not dropped[total.rows].all():
            dropped, names = dropped | total.rows, [*names, *total.names]
    if not names:
        return rows
    rows.table.note(f"Took {listed(names)} for a total of the others, and not for a group.")
    return rows.kept(~dropped)


def _some(table: Table, rows: Array) -> Table:
    if not rows.any():
        raise InputError(f"{table.name}: --where keeps only totals or notes. Choose other values.")
    return table.kept(rows)


def _required(table: Table, names: Sequence[str], role: str) -> list[str]:
    return [table.require(name, f"Give one of them to --{role}-column.") for name in names]


def _refuse_serving_twice(table: Table, columns: list[str], roles: list[str]) -> None:
    if len(set(columns)) < len(columns):
        flags = [f"--{role}-column" for role in dict.fromkeys(["date", "count", "group", *roles])]
        raise InputError(
            f"{table.name}: one column cannot serve twice. Give {', '.join(flags[:-1])} "
            f"and {flags[-1]} different ones of {listed(table.columns)}."
        )


def _refuse_dates_both_ways(table: Table, across: list[str]) -> None:
    """As in a triangle of versions, or where the codes of regions look like dates."""
    for name in sorted(set(table.columns).difference(across)):
        if roles.holds_dates(table, name, None) and table.cells[name].nunique() > 2:
            raise NeedsOptionsError(
                f"{table.name}: dates run both down column {quoted(name)} and along the header, "
                f"from {quoted(across[0])}. Use --wide if each row is a group, or --date-column "
                "and --count-column if each row is a date.",
                {"date_column": one_line(name), "count_column": one_line(across[-1])},
            )


def _refuse_columns_by_name(table: Table, options: ReadOptions, beside: Mapping[str, str]) -> None:
    given = {f"{role}_column": name for role, name in beside.items()}
    given |= options.model_dump(include={"count_column", "as_of_column", "line_list"})
    if flags := [key for key, value in given.items() if value]:
        raise NeedsOptionsError(
            f"{table.name}: in a wide table every cell is a count of its own, so "
            f"--{flags[0].replace('_', '-')} has no use. Drop it; --where chooses groups.",
            *[{key: False if key == "line_list" else None for key in flags}] * (not beside),
        )
