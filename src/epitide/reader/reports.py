"""From a table of text to each group's dated counts, just as they were reported."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import roles, versions
from epitide.reader.columns import dates_in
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
    """A file's reports by stream and group. Without a group column, the one group is named "".

    The main counts are the stream `cases`. `versions` are as `versions.by_version` gives them.
    """

    name: str
    date_column: str
    columns: dict[str, str | None]
    streams: dict[str, dict[str, Reports]]
    versions: dict[str, dict[str, pd.DataFrame]]
    iso_weeks: bool
    known: pd.Timestamp | None  # the last day that a count may cover, by version and cutoff
    notes: list[str]

    @property
    def groups(self) -> dict[str, Reports]:
        return self.streams["cases"]


def read_reports(
    source: Source, options: ReadOptions, beside: Mapping[str, str], cutoff: versions.Cutoff | None
) -> Reported:
    """`beside` names further columns of counts, by their streams."""
    if options.line_list and options.cumulative:
        raise InputError("A line list has no running totals. Drop --line-list or --cumulative.")
    names = [options.date_column, options.count_column, options.group_column, options.as_of_column]
    expected = [name for name in [*names, *beside.values()] if name]
    table = open_table(source, expected=expected, sheet=options.sheet, encoding=options.encoding)
    columns = _choose_columns(table, options, beside)
    date, group, version = (columns.pop(role) or "" for role in ("date", "group", "as-of"))
    dated = looks_dated(table.cells[date], options.date_format)
    # A column with no recognisable date is better refused for its dates than skipped as notes.
    dated |= not dated.any()
    table = data_rows(table, dated=dated, count=columns["cases"])
    for name in filter(None, (date, version)):
        _refuse_blanks(table, is_missing(table.cells[name]), name)

    dates = parse_dates(table, table.cells[date], options.date_format)
    days = as_of = dates.days
    _check_period(table, days)
    if version:
        as_of = dates_in(table, version, [date, version], options.date_format).astype(days.dtype)
        versions.check_dates(table, days, as_of, version)
    end = as_of.max()
    if cutoff:
        known = versions.known_rows(table, days, as_of if version else None, cutoff)
        if days.max() > cutoff.last:
            table.notes.append(f"Left out the counts after {cutoff.last:%Y-%m-%d}.")
        table, days, as_of = replace(table, cells=table.cells[known]), days[known], as_of[known]
        end = min(as_of.max(), np.datetime64(cutoff.last.date()))
    until = pd.Timestamp(end) if version else cutoff.last if cutoff else None
    codes, groups = _groups(table, group or None)
    keys = pd.DataFrame({"day": days.astype(int)})
    if version:
        keys["as_of"] = as_of.astype(int)
        table.notes.append(f"Took each count's latest version, the last being of {as_of.max()}.")
    if not options.line_list:
        taken = [date, group, version, *columns.values()]
        _refuse_repeats(table, days, keys.assign(group=codes) if group else keys, taken)

    streams, history = {}, {}
    for stream, column in columns.items():
        counts = _counts(table, column, options, blanks=stream != "cases")
        if options.line_list:
            reports = _tally(
                table,
                days,
                codes,
                counts,
                end,
                iso_weeks=dates.iso_weeks,
            )
        else:
            order = np.lexsort((days, codes))
            order = order[versions.latest_rows(days, codes, as_of)[order]] if version else order
            members = np.split(order, np.flatnonzero(np.diff(codes[order])) + 1)
            reports = [
                Reports(days[k], counts[k], table.cells.index.to_numpy()[k]) for k in members
            ]
        streams[stream] = dict(zip(groups, reports, strict=True))
        if version:
            kind = {"line_list": options.line_list, "cumulative": bool(options.cumulative)}
            found = versions.by_version(days, codes, as_of, counts, **kind)
            history[stream] = {groups[code]: each for code, each in found.items()}
    return Reported(
        table.name, date, columns, streams, history, dates.iso_weeks, until, table.notes
    )


def _choose_columns(
    table: Table, options: ReadOptions, beside: Mapping[str, str]
) -> dict[str, str | None]:
    """By role: `date`, `group`, `as-of`, `cases` and each stream `beside` it."""
    named = {"group": options.group_column, "as-of": options.as_of_column, **beside}
    found = {
        role: None if name is None else table.require(name, f"Give one of them to --{role}-column.")
        for role, name in named.items()
    }
    date = roles.date_column(table, options, [name for name in found.values() if name])
    count = roles.count_column(table, options, [date, *found.values()])
    chosen = [name for name in (date, count, *found.values()) if name]
    if len(set(chosen)) < len(chosen):
        flags = ["--date-column", "--count-column"]
        flags += [f"--{role}-column" for role in found if found[role] or role == "group"]
        raise InputError(
            f"{table.name}: one column cannot serve twice. Give {', '.join(flags[:-1])} "
            f"and {flags[-1]} different ones of {listed(table.columns)}."
        )
    if options.date_column is None or (count and options.count_column is None):
        counts = f" and counts from {quoted(count)}" if count else ""
        table.notes.append(f"Took dates from column {quoted(date)}{counts}.")
    return {"date": date, "cases": count} | found


def _counts(table: Table, column: str | None, options: ReadOptions, *, blanks: bool) -> Array:
    """Each row's count. A line list's row is one case by default, and has none of a `blanks`."""
    counts = parse_counts(table, column, options.thousands) if column else np.ones(len(table.cells))
    if not options.line_list:
        return counts
    if column and not blanks:
        _refuse_blanks(table, is_missing(table.cells[column]), column)
    if not blanks:
        table.notes.append(
            f"Counted {counted(int(counts.sum()), 'case')} in {counted(len(counts), 'row')}. "
            "Dates without a row have no cases."
        )
    return np.nan_to_num(counts)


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


def _refuse_repeats(table: Table, days: Array, keys: pd.DataFrame, taken: list[str | None]) -> None:
    if (repeated := keys.duplicated()).any():
        second = repeated.argmax()
        first = (keys == keys.iloc[second]).all(axis="columns").argmax()
        raise table.refusal(
            table.cells.index[second],
            f"{days[second]} is repeated from row {table.cells.index[first]}. "
            f"{roles.repeat_remedy(table, keys, taken)}",
        )


def _tally(
    table: Table, days: Array, codes: Array, cases: Array, end: np.datetime64, *, iso_weeks: bool
) -> list[Reports]:
    """Add up a line list. Each group gets every day up to the `end`, with zeros for no row."""
    offsets = (days - days.min()).astype(int)
    one_weekday = not (offsets % 7).any() and len(np.unique(offsets)) >= _FEWEST_WEEKS
    step = 7 if iso_weeks or one_weekday else 1
    size = ((end - days.min()).astype(int) if step == 1 else offsets.max() // 7) + 1
    slots = codes * size + offsets // step
    totals = np.bincount(slots, cases, minlength=(codes.max() + 1) * size)
    rows = np.zeros(len(totals), int)
    rows[slots] = table.cells.index
    grid = days.min() + np.arange(size) * np.timedelta64(step, "D")
    groups = zip(totals.reshape(-1, size), rows.reshape(-1, size), strict=True)
    return [Reports(grid, group_totals, group_rows) for group_totals, group_rows in groups]
