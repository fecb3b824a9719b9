"""From a table's rows to each group's dated counts, just as they were reported."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import sums, versions
from epitide.reader.advice import Changes, NeedsOptionsError
from epitide.reader.columns import dates_in
from epitide.reader.groups import groups_of, refuse_blanks, splitting
from epitide.reader.layout import Rows
from epitide.reader.limits import FAR, MAX_COUNTS, MAX_DAYS, MAX_SPAN
from epitide.reader.numbers import is_missing, parse_ranges
from epitide.reader.options import ReadOptions
from epitide.reader.repeats import refuse_totals, remedy
from epitide.reader.selection import within
from epitide.reader.series import Reports
from epitide.reader.table import Table, numbered
from epitide.reader.wording import counted, listed, quoted

_CUT = 5  # times by which a count that lost a digit is below all its neighbours


@dataclass(frozen=True)
class Reported:
    """A file's reports by stream and group. Without a group column, the one group is named "".

    The main counts are the stream `cases`. `versions` are as `versions.by_version` gives them.
    """

    rows: Rows
    streams: dict[str, dict[str, Reports]]
    versions: dict[str, dict[str, pd.DataFrame]]
    known: pd.Timestamp | None  # the last day that a count may cover, by version and cutoff
    dated: np.datetime64  # the file's last date, or the last that was asked for if that is sooner
    covered: np.datetime64 | None  # a later day up to which the file is said to have every case
    stood: pd.Timestamp  # the last date in the file, whatever was asked for

    @property
    def name(self) -> str:
        return self.rows.table.name

    @property
    def groups(self) -> dict[str, Reports]:
        return self.streams["cases"]


def reports_of(rows: Rows, options: ReadOptions, cutoff: versions.Cutoff | None) -> Reported:
    span = np.array([rows.dates.days.min(), rows.reach or rows.dates.days.max()])
    stood = span[1]
    if options.since or options.until:
        rows = _in_period(rows, options)
        span = _narrowed(span, rows.dates.days, options)
    table, days, version = rows.table, rows.dates.days, rows.version
    _check_period(table, days)
    as_of = days
    if version:
        pooled = [name for name in (*rows.dating[:1], version) if name]
        as_of = dates_in(table, version, pooled, options.date_format).astype(days.dtype)
        versions.check_dates(table, days, as_of, version)
        span[1] = as_of.max()
    if cutoff:
        known = versions.known_rows(table, days, as_of if version else None, cutoff)
        if days.max() > cutoff.last:
            table.notes.append(f"Left out the counts after {cutoff.last:%Y-%m-%d}.")
        rows, as_of = rows.kept(known), as_of[known]
        table, days = rows.table, rows.dates.days
        span[1] = min(as_of.max() if version else span[1], np.datetime64(cutoff.last.date()))
    until = pd.Timestamp(span[1]) if version else cutoff.last if cutoff else None
    if version:
        table.notes.append(f"Took each count's latest version, the last being of {as_of.max()}.")
    if options.until:
        span[1] = min(span[1], np.datetime64(options.until))
    if version:  # an earlier version has no later count, though one that `until` left out may
        stood = max(days.max(), min(stood, as_of.max()) if options.until else days.max())
    covered = None if version else _covered(table, stood, options, cutoff)

    codes, groups = groups_of(table, rows.groups, options)
    _check_size(table, len(groups), days, covered or span[1])
    dated = pd.DataFrame({"code": codes, "day": days, "as_of": as_of, "row": table.cells.index})
    keys = numbered(dated[["code", "day", "as_of"]])
    split = _parts(rows, keys, options)
    parts = numbered(table.cells[split])
    streams, history = {}, {}
    for stream, column in rows.counts.items():
        counts, slack = _counts(table, column, options, main=stream == "cases")
        if split and stream == "cases":
            refuse_totals(table, split, keys, counts, slack, options)
        found = dated.assign(count=counts, slack=slack, part=parts)
        if column == table.columns[-1] and not options.line_list:
            _refuse_cut_number(table, found)
        if version:
            by_code = versions.by_version(found, options)
            history[stream] = {groups[code]: each for code, each in by_code.items()}
            found = found if options.line_list else versions.latest(found)
        if options.line_list:
            found = sums.tallied(found, span, rows.dates.step)
        elif options.sum:
            found = sums.summed(table, found, options)
        streams[stream] = dict(zip(groups, _by_group(found), strict=True))
    dated_to = days.max() if version and not options.line_list else span[1]
    return Reported(rows, streams, history, until, dated_to, covered, pd.Timestamp(stood))


def _covered(
    table: Table, last: np.datetime64, options: ReadOptions, cutoff: versions.Cutoff | None
) -> np.datetime64 | None:
    """A file without zeros cannot show that it goes on after its `last` case, but the user can.

    Counts may lag behind a reference date, so only a line list is taken to reach that.
    """
    asked = [options.until] if options.until and options.omits_zeros else []
    asked += [cutoff.last.date()] if cutoff and (asked or options.line_list) else []
    if not asked:
        if options.line_list:
            table.notes.append(
                f"The list is taken to end on {last}, its last date. If it goes on without a case, "
                "--until says how far."
            )
        return None
    end, latest = min(asked), last.item()
    if (future := latest <= datetime.date.today() < end) or (end - latest).days > FAR:
        flag = "--until" if end == options.until else "--reference-date"
        raise NeedsOptionsError(
            f"{table.name}: ends on {last}, and {flag} {end} would add {(end - latest).days:,} "
            f"days without a case{', some of them still to come' * future}. Give --until the day "
            "up to which the file has every case.",
            *[{"until": None}] * (flag == "--until"),
        )
    return np.datetime64(end) if end > latest else None


def _in_period(rows: Rows, options: ReadOptions) -> Rows:
    """A count that is of the days since the last report needs that one, though it is too early."""
    table, days = rows.table, rows.dates.days
    kept = within(table, days, options)
    table.notes.append(f"Kept the dates from {days[kept].min()} to {days[kept].max()}.")
    if options.since and options.looks_back and (count := rows.counts["cases"]):
        earlier = (days < np.datetime64(options.since)) & ~is_missing(table.cells[count]).to_numpy()
        groups = numbered(table.cells[rows.groups])
        kept |= days == pd.Series(days).where(earlier).groupby(groups).transform("max").to_numpy()
    return rows.kept(kept)


def _narrowed(span: Array, kept: Array, options: ReadOptions) -> Array:
    """The period over which a line list has zeros, which a stray date far away must not stretch."""
    far = np.timedelta64(FAR, "D")
    first = max(span[0], np.datetime64(options.since or span[0]), kept.min() - far)
    last = min(span[1], np.datetime64(options.until or span[1]), kept.max() + far)
    return np.array([min(first, kept.min()), last], "datetime64[D]")


def _parts(rows: Rows, keys: Array, options: ReadOptions) -> list[str]:
    """The columns over which rows are added up. If they are not to be, repeats are refused."""
    table, count = rows.table, rows.counts["cases"]
    if count is None or keys.max() + 1 == len(keys):
        return []
    if options.line_list:
        return splitting(table, keys, rows.taken)
    if options.sum:
        split = splitting(table, keys, rows.taken)
        keys = numbered(table.cells[split], keys)
        twice = table.cells.assign(**{"": keys}).duplicated().sum()
        # Without labels, equal rows may be chance. With them, a row that recurs whole is a slip.
        if not (split and twice and twice == len(keys) - keys.max() - 1):
            over = "; ".join(f"{quoted(n)}: {listed(table.cells[n].unique())}" for n in split)
            table.notes.append(f"Added up the rows of each date{f', over {over}' * bool(split)}.")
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
        table.notes.append("A hidden running total gives no difference, so it was left out.")
        return np.where(slack > 0, np.nan, counts), 0 * ones
    if not options.line_list:
        return counts, slack
    if column and main:
        refuse_blanks(table, pd.Series(np.isnan(counts), table.cells.index), column)
    if main:
        table.notes.append(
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


def _by_group(rows: pd.DataFrame) -> list[Reports]:
    rows = rows.sort_values(["code", "day"])
    days, edges = rows.day.to_numpy("datetime64[D]"), np.flatnonzero(np.diff(rows.code)) + 1
    columns = [days, *(rows[name].to_numpy() for name in ("count", "slack", "row"))]
    return [Reports(*each) for each in zip(*(np.split(c, edges) for c in columns), strict=True)]


def _check_size(table: Table, groups: int, days: Array, last: np.datetime64) -> None:
    """A small line list of many places and years would fill the memory with its zeros."""
    step = 1 if (np.diff(np.unique(days)).astype(int) < 7).any() else 7
    if (size := groups * ((last - days.min()).astype(int) // step + 1)) > MAX_COUNTS:
        raise InputError(
            f"{table.name}: its {groups:,} groups from {days.min()} to {last} would have {size:,} "
            f"counts, and the limit is {MAX_COUNTS:,}. Keep fewer with --where or --since."
        )


def _check_period(table: Table, days: Array) -> None:
    def place(day: np.datetime64) -> str:
        return f"{day} (row {table.cells.index[(days == day).argmax()]})"

    distinct = np.unique(days)
    gaps = np.diff(distinct).astype(int)
    period = gaps.sum() + 1
    for end in (0, -1) if len(gaps) >= 7 else ():
        if gaps[end] > max(FAR, period / 2):
            raise InputError(
                f"{table.name}: {place(distinct[end])} is {gaps[end]:,} days from any other "
                "date, so it looks mistyped. Correct the date, or delete the row."
            )
    most = MAX_SPAN if len(gaps) > 2 and gaps.min() >= 7 else MAX_DAYS
    if period > most:
        raise NeedsOptionsError(
            f"{table.name}: the dates cover {period:,} days, from {place(distinct[0])} to "
            f"{place(distinct[-1])}, and the limit is {most:,}. "
            "Correct a mistyped year, or keep a shorter period with --since.",
            {"since": (distinct[-1] - np.timedelta64(most - 366, "D")).item()},
        )
