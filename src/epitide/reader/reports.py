"""From a table of text to each group's dated counts, just as they were reported."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import roles
from epitide.reader.dates import looks_dated, parse_dates
from epitide.reader.limits import MAX_DAYS, MAX_GROUPS
from epitide.reader.numbers import is_missing, parse_counts
from epitide.reader.options import ReadOptions
from epitide.reader.remarks import data_rows
from epitide.reader.series import Reports
from epitide.reader.source import Source, open_table
from epitide.reader.table import Table
from epitide.reader.wording import counted, listed, quoted

_FAR = 180  # days between a lone date and all the others, beyond which its year looks mistyped
_FEWEST_WEEKS = 4  # for a line list with dates on one weekday to be taken as weekly


@dataclass(frozen=True)
class Reported:
    """A file's reports by group. Without a group column, the one group is named ""."""

    name: str
    date_column: str
    count_column: str | None
    groups: dict[str, Reports]
    iso_weeks: bool
    notes: list[str]


def read_reports(source: Source, options: ReadOptions) -> Reported:
    if options.line_list and options.cumulative:
        raise InputError("A line list has no running totals. Drop --line-list or --cumulative.")
    names = [options.date_column, options.count_column, options.group_column]
    expected = [name for name in names if name]
    table = open_table(source, expected=expected, sheet=options.sheet, encoding=options.encoding)
    date, count, group = _choose_columns(table, options)
    dated = looks_dated(table.cells[date], options.date_format)
    # A column with no recognisable date is better refused for its dates than skipped as notes.
    dated |= not dated.any()
    table = data_rows(table, dated=dated, count=count)
    _refuse_blanks(table, is_missing(table.cells[date]), date)

    codes, groups = _groups(table, group)
    dates = parse_dates(table, table.cells[date], options.date_format)
    _check_period(table, dates.days)
    if options.line_list:
        reports = _tally(table, dates.days, codes, count, options, iso_weeks=dates.iso_weeks)
    else:
        assert count is not None
        _refuse_repeats(table, dates.days, codes, [date, count, group])
        counts, rows = parse_counts(table, count, options.thousands), table.cells.index.to_numpy()
        order = np.lexsort((dates.days, codes))
        members = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
        reports = [Reports(dates.days[k], counts[k], rows[k]) for k in members]
    by_group = dict(zip(groups, reports, strict=True))
    return Reported(table.name, date, count, by_group, dates.iso_weeks, table.notes)


def _choose_columns(table: Table, options: ReadOptions) -> tuple[str, str | None, str | None]:
    group = None
    if options.group_column is not None:
        group = table.require(options.group_column, "Give one of them to --group-column.")
    date = roles.date_column(table, options)
    count = roles.count_column(table, options, [date, group])
    chosen = [name for name in (date, count, group) if name]
    if len(set(chosen)) < len(chosen):
        raise InputError(
            f"{table.name}: one column cannot serve twice. Give --date-column, --count-column "
            f"and --group-column different ones of {listed(table.columns)}."
        )
    if options.date_column is None or (count and options.count_column is None):
        counts = f" and counts from {quoted(count)}" if count else ""
        table.notes.append(f"Took dates from column {quoted(date)}{counts}.")
    return date, count, group


def _refuse_blanks(table: Table, blank: pd.Series, column: str) -> None:
    if blank.any():
        others = f" (as in {counted(blank.sum() - 1, 'more row')})" if blank.sum() > 1 else ""
        raise table.refusal(
            blank.idxmax(),
            f"has no value in column {quoted(column)}{others}, so its cases would be lost. "
            "Fill the cell in, or delete the row.",
        )


def _groups(table: Table, column: str | None) -> tuple[Array, list[str]]:
    if column is None:
        return np.zeros(len(table.cells), int), [""]
    cells = table.cells[column]
    _refuse_blanks(table, cells == "", column)
    if (size := cells.nunique()) > MAX_GROUPS:
        raise InputError(
            f"{table.name}: column {quoted(column)} has {size:,} groups, and the limit is "
            f"{MAX_GROUPS:,}. Split the file, or choose another --group-column."
        )
    codes, spellings = pd.factorize(cells)
    merged, groups = pd.factorize(spellings.str.normalize("NFC"), sort=True)
    codes = merged[codes]
    plain = groups.str.normalize("NFKC").str.casefold().str.split().str.join(" ").str.rstrip(".")
    if plain.has_duplicates:
        alike = np.flatnonzero(plain == plain[plain.duplicated()][0])
        rarest = alike[np.bincount(codes)[alike].argmin()]
        raise table.refusal(
            cells.index[(codes == rarest).argmax()],
            f"the groups {listed(groups[alike])} look like one. Spell each group in one way.",
        )
    return codes, list(groups)


def _check_period(table: Table, days: Array) -> None:
    def place(day: np.datetime64) -> str:
        return f"{day} (row {table.cells.index[(days == day).argmax()]})"

    distinct = np.unique(days)
    gaps = np.diff(distinct).astype(int)
    if (period := gaps.sum() + 1) > MAX_DAYS:
        raise InputError(
            f"{table.name}: the dates cover {period:,} days, from {place(distinct[0])} to "
            f"{place(distinct[-1])}, and the limit is {MAX_DAYS:,}. "
            "Correct a mistyped year, or keep a shorter period."
        )
    for end in (0, -1) if len(gaps) >= 7 else ():
        if gaps[end] > max(_FAR, period / 2):
            raise InputError(
                f"{table.name}: {place(distinct[end])} is {gaps[end]:,} days from any other "
                "date, so it looks mistyped. Correct the date, or delete the row."
            )


def _refuse_repeats(table: Table, days: Array, codes: Array, taken: list[str | None]) -> None:
    keys = pd.DataFrame({"day": days.astype(int)})
    if taken[-1] is not None:
        keys["group"] = codes
    if (repeated := keys.duplicated()).any():
        second = repeated.argmax()
        first = ((days == days[second]) & (codes == codes[second])).argmax()
        raise table.refusal(
            table.cells.index[second],
            f"{days[second]} is repeated from row {table.cells.index[first]}. "
            f"{roles.repeat_remedy(table, keys, taken)}",
        )


def _tally(
    table: Table,
    days: Array,
    codes: Array,
    count: str | None,
    options: ReadOptions,
    *,
    iso_weeks: bool,
) -> list[Reports]:
    """Add up a line list. Every group gets the whole period, with zeros where it has no row."""
    cases = np.ones(len(days))
    if count is not None:
        _refuse_blanks(table, is_missing(table.cells[count]), count)
        cases = parse_counts(table, count, options.thousands)
    offsets = (days - days.min()).astype(int)
    one_weekday = not (offsets % 7).any() and len(np.unique(offsets)) >= _FEWEST_WEEKS
    step = 7 if iso_weeks or one_weekday else 1
    size = offsets.max() // step + 1
    slots = codes * size + offsets // step
    totals = np.bincount(slots, cases, minlength=(codes.max() + 1) * size)
    rows = np.zeros(len(totals), int)
    rows[slots] = table.cells.index
    grid = days.min() + np.arange(size) * np.timedelta64(step, "D")
    table.notes.append(
        f"Counted {counted(int(cases.sum()), 'case')} in {counted(len(days), 'row')}. "
        "Dates without a row have no cases."
    )
    groups = zip(totals.reshape(-1, size), rows.reshape(-1, size), strict=True)
    return [Reports(grid, group_totals, group_rows) for group_totals, group_rows in groups]
