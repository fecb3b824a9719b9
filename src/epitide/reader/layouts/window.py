"""The dates that are read: those from `since` to `until` that were known at any cutoff."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.layouts.rows import Rows
from epitide.reader.layouts.selection import within
from epitide.reader.limits import FAR, MAX_DAYS, MAX_SPAN
from epitide.reader.options import ReadOptions
from epitide.reader.tables.dates import dates_in
from epitide.reader.tables.numbers import is_missing
from epitide.reader.tables.table import Table, row_keys
from epitide.wording import quoted

_LONG_AFTER = np.timedelta64(25, "D")


@dataclass(frozen=True)
class Cutoff:
    """What a forecast for a reference date may know."""

    reference: pd.Timestamp  # the date of the last version
    last: pd.Timestamp  # the last day that a count may cover
    unseen: pd.Timestamp  # a version with a count of this day came later, whatever its date

    @classmethod
    def on(cls, day: pd.Timestamp) -> "Cutoff":
        return cls(day, day, day + pd.Timedelta(days=1))


@dataclass(frozen=True)
class Window:
    """How far the counts go. A file that leaves out its zeros goes on past its last row."""

    span: Array  # the first and last day on which a line list has a count
    known_to: pd.Timestamp | None  # the last day that a count may cover, by version and cutoff
    dated_to: np.datetime64  # the file's last date, or the last that was asked for if sooner
    complete_to: np.datetime64 | None  # a later day up to which it is said to have every case
    file_end: np.datetime64  # the file's last date, whatever was asked for


def windowed(rows: Rows, options: ReadOptions, cutoff: Cutoff | None) -> tuple[Rows, Array, Window]:
    """The rows that are wanted, with the date of each one's version."""
    span = np.array([rows.dates.days.min(), rows.file_end or rows.dates.days.max()])
    file_end = span[1]
    if options.since or options.until:
        rows = _in_period(rows, options)
        span = _narrowed(span, rows.dates.days, options)
    table, days, version = rows.table, rows.dates.days, rows.version
    _check_period(table, days)
    as_of = days
    if version:
        pooled = [name for name in (*rows.dating[:1], version) if name]
        as_of = dates_in(table, version, pooled, options.date_format).astype(days.dtype)
        _check_versions(table, days, as_of, version)
        span[1] = as_of.max()
    if cutoff:
        known = _known_rows(table, days, as_of if version else None, cutoff)
        if days.max() > cutoff.last:
            table.note(f"Left out the counts after {cutoff.last:%Y-%m-%d}.", "cutoff")
        rows, as_of = rows.kept(known), as_of[known]
        table, days = rows.table, rows.dates.days
        span[1] = min(as_of.max() if version else span[1], np.datetime64(cutoff.last.date()))
    until = pd.Timestamp(span[1]) if version else cutoff.last if cutoff else None
    if version:
        table.note(f"Took each count's latest version, the last being of {as_of.max()}.")
    if options.until:
        span[1] = min(span[1], np.datetime64(options.until))
    if version:  # an earlier version has no later count, though one that `until` left out may
        file_end = max(days.max(), min(file_end, as_of.max()) if options.until else days.max())
    complete_to = None if version else _complete_to(table, file_end, options, cutoff)
    dated_to = days.max() if version and not options.line_list else span[1]
    return rows, as_of, Window(span, until, dated_to, complete_to, file_end)


def _complete_to(
    table: Table, last: np.datetime64, options: ReadOptions, cutoff: Cutoff | None
) -> np.datetime64 | None:
    """A file without zeros cannot show that it goes on after its `last` case, but the user can.

    Counts may lag behind a reference date, so only a line list is taken to reach that.
    """
    asked = [options.until] if options.until and options.omits_zeros else []
    asked += [cutoff.last.date()] if cutoff and (asked or options.line_list) else []
    if not asked:
        if options.line_list:
            table.note(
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
    table.note(f"Kept the dates from {days[kept].min()} to {days[kept].max()}.")
    if options.since and options.accumulates and (count := rows.counts["cases"]):
        earlier = (days < np.datetime64(options.since)) & ~is_missing(table.cells[count]).to_numpy()
        groups = row_keys(table.cells[rows.groups])
        kept |= days == pd.Series(days).where(earlier).groupby(groups).transform("max").to_numpy()
    return rows.kept(kept)


def _narrowed(span: Array, kept: Array, options: ReadOptions) -> Array:
    """The period over which a line list has zeros, which a stray date far away must not stretch."""
    far = np.timedelta64(FAR, "D")
    first = max(span[0], np.datetime64(options.since or span[0]), kept.min() - far)
    last = min(span[1], np.datetime64(options.until or span[1]), kept.max() + far)
    return np.array([min(first, kept.min()), last], "datetime64[D]")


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


def _known_rows(table: Table, days: Array, as_of: Array | None, cutoff: Cutoff) -> Array:
    known = days <= cutoff.last.to_datetime64()
    if as_of is not None:
        reach = pd.Series(days).groupby(as_of).transform("max").to_numpy()
        known &= (as_of <= cutoff.reference.to_datetime64()) & (reach < cutoff.unseen)
    if not known.any():
        raise InputError(
            f"{table.name}: none of its counts was known on {cutoff.reference:%Y-%m-%d}. They "
            f"begin on {(days if as_of is None else as_of).min()}. Choose a later date."
        )
    return known


def _check_versions(table: Table, days: Array, as_of: Array, column: str) -> None:
    if (early := as_of < days).any():
        at = early.argmax()
        raise table.refusal(
            table.cells.index[at],
            f"the version of {as_of[at]} in column {quoted(column)} has a count for {days[at]}, "
            "which had not come yet. Correct a date, or check that --as-of-column and "
            "--date-column are the right way round.",
        )
    last = as_of == as_of.max()
    if (
        not last.all()
        and days[last].max() < days.max()
        and as_of.max() > as_of[~last].max() + _LONG_AFTER
    ):
        raise table.refusal(
            table.cells.index[last.argmax()],
            f"the version of {as_of.max()} is long after all others and has no recent count, so it "
            "looks mistyped. Correct the date, or delete the row.",
        )
