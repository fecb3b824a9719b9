"""A user's table of counts, as tidy series."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from statistics import mode

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.reader import series as rules
from epitide.reader import vocabulary
from epitide.reader.absences import refuse_telling_gaps
from epitide.reader.advice import NeedsOptionsError, advised
from epitide.reader.dates import MONTH
from epitide.reader.layout import rows_of
from epitide.reader.options import ReadOptions
from epitide.reader.reports import Reported, reports_of
from epitide.reader.rolling_sums import refuse_rolling_sums
from epitide.reader.running_totals import refuse_running_totals
from epitide.reader.series import UNIT, Series, UnusableGroupError
from epitide.reader.source import Source, opener
from epitide.reader.versions import Cutoff
from epitide.reader.vocabulary import mentions
from epitide.reader.wording import counted, quoted

_DEFAULTS = ReadOptions()
_GROUPS_SHOWN = 3
_WEEKEND = {5: "Saturdays", 6: "Sundays"}


@dataclass(frozen=True)
class Counts:
    """Counts on a regular grid of `step` days (30 for calendar months), and what was assumed.

    `table` is sorted by group and date. It has `date` as the user dated it, `count` (NaN if
    missing), `group` if there are groups, and `first_date` and `last_date`, the inclusive days
    that the count covers. If the file hides counts, those are NaN, and lie from `lower` to `upper`.
    `refused` holds the groups that were left out, with the reason, and `warnings` the guesses that
    belong beside any result. The other fields are internal.
    """

    name: str
    table: pd.DataFrame
    step: int
    notes: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    beside: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)  # by stream and group
    versions: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    reach: pd.Timestamp | None = None  # the last day of the file's counts, even if left out

    @property
    def grouped(self) -> bool:
        return "group" in self.table

    @property
    def named_notes(self) -> list[str]:
        return [f"{self.name}: {note}" for note in self.notes]

    def place(self, group: str) -> str:
        """How a message names one series."""
        return f"{self.name}, group {quoted(group)}" if self.grouped else self.name


def read_counts(
    source: Source,
    options: ReadOptions = _DEFAULTS,
    *,
    trim: bool = True,
    beside: Mapping[str, str] | None = None,
    cutoff: Cutoff | None = None,
    signed: bool = False,
    rolling: bool = False,
) -> Counts:
    """Read counts from a file, a DataFrame, or standard input if `source` is "-".

    `trim=False` keeps leading zeros, and series that are all zeros or short. `beside` names
    further columns of counts: those of the cases that were `imported`, or a `secondary` stream.
    What came after the `cutoff` affects nothing. `signed` leaves negative counts as they are.
    `rolling` says that daily rows may be rolling sums, or levels such as beds occupied.
    """
    if options.line_list and options.cumulative:
        raise InputError("A line list has no running totals. Drop --line-list or --cumulative.")
    opened, others = opener(source), beside or {}

    def read(options: ReadOptions) -> Counts:
        names = [options.date_column, options.count_column, options.as_of_column]
        expected = [name for name in [*names, *options.group_columns, *others.values()] if name]
        reported = reports_of(rows_of(opened(options, expected), options, others), options, cutoff)
        return _counts(reported, options, cutoff, trim=trim, signed=signed, rolling=rolling)

    return advised(read, options)


def _counts(
    reported: Reported,
    options: ReadOptions,
    cutoff: Cutoff | None,
    *,
    trim: bool,
    signed: bool,
    rolling: bool,
) -> Counts:
    if options.cumulative is None and not options.line_list:
        for stream in reported.streams:
            refuse_running_totals(reported, stream)
    faults: dict[str, UnusableGroupError] = {}
    step, usable = _common_step(reported, options, faults), {}
    by_end, warnings = _dated_by_end(reported, options) if step == 7 else (False, [])
    if cutoff and reported.known and step > 1 and not by_end:
        _drop_unfinished(reported, step, reported.known, faults)
    grids = {
        group: _on_grid(reported, "cases", group, step, options, by_end)
        for group in reported.groups
        if group not in faults
    }
    if options.missing is None and not (options.cumulative or options.line_list):
        refuse_telling_gaps(reported.name, grids)
    for group, grid in grids.items():
        try:
            usable[group] = _series(reported, "cases", group, grid, options, trim, signed)
        except UnusableGroupError as error:
            faults[group] = error
    if not usable:
        group, fault = next(iter(faults.items()))
        place = f"no group can be used. In {quoted(group)}, " if group else ""
        message = f"{reported.name}: {place}{fault}"
        raise NeedsOptionsError(message, *fault.choices, either=fault.either)

    if step == 1 and not (rolling or options.line_list or options.cumulative):
        refuse_rolling_sums(
            reported.name, reported.rows.counts["cases"] or "", usable.values(), options
        )

    rows, refused = reported.rows, {group: str(fault) for group, fault in faults.items()}
    notes = [
        *dict.fromkeys(rows.table.notes),
        *["Took differences of the running totals."] * bool(options.cumulative),
    ]
    notes += [_weekly(options, by_end)] * (step == 7 and not rows.dates.step)
    notes += [f"The counts are {UNIT[step]}ly totals."] * bool(rows.dates.step)
    notes += [f"Took the days up to {reported.covered} to have had no further case."] * bool(
        reported.covered
    )
    notes += _group_notes(usable)
    notes += _abridged([f"Left out {quoted(group)}: {why}" for group, why in refused.items()])
    frames = [series.frame(dated_by_end=by_end) for series in usable.values()]
    table = pd.concat(frames, ignore_index=True)
    if rows.groups:
        groups = pd.Series(list(usable), dtype="str").repeat(list(map(len, frames)))
        table.insert(2, "group", groups.array)
    others = {}
    for stream in list(reported.streams)[1:]:
        # Weekly totals beside daily counts are of the week just gone.
        ends = by_end if step > 1 else options.week_date != "start"
        found = {
            key: _beside(reported, stream, key, each, options, ends) for key, each in usable.items()
        }
        others[stream] = {group: each.frame(dated_by_end=ends) for group, each in found.items()}
        if stream != "imported":
            longest = max(each.step for each in found.values())
            said = [_weekly(options, ends)] * (longest > step)
            column = quoted(rows.counts[stream])
            notes += [f"In column {column}: {note}" for note in [*said, *_group_notes(found)]]
    last = np.datetime64(reported.stood.date())
    reach = max(
        pd.Timestamp(last if by_end else rules.last_days(last, step)[()]), table.last_date.max()
    )
    return Counts(
        reported.name, table, step, notes, refused, others, reported.versions, warnings, reach
    )


def _drop_unfinished(
    reported: Reported, step: int, last: pd.Timestamp, faults: dict[str, UnusableGroupError]
) -> None:
    """The weeks or months that are dated by their first day, and end after the `last`."""
    for groups in reported.streams.values():
        for group, each in groups.items():
            groups[group] = each.kept(over := rules.last_days(each.days, step) <= last)
            if not over.any():
                faults[group] = UnusableGroupError(
                    f"no {UNIT[step]} had ended by {last:%Y-%m-%d}. Choose a later date."
                )


def _beside(
    reported: Reported, stream: str, group: str, cases: Series, options: ReadOptions, by_end: bool
) -> Series:
    """Imported cases are among the cases, and none where blank. Others have their own step."""
    reports, column = reported.streams[stream][group], quoted(reported.rows.counts[stream])
    try:
        step = (
            cases.step
            if stream == "imported" or cases.step == MONTH
            else rules.find_step(reports, options)
        )
        grid = _on_grid(reported, stream, group, step or cases.step, options, by_end)
        series = _series(reported, stream, group, grid, options)
    except UnusableGroupError as error:
        message = f"{reported.name}, column {column}: {error}"
        raise NeedsOptionsError(message, *error.choices) from None
    if stream != "imported":
        return series
    both = pd.DataFrame({"least": series.counts, "slack": series.slack}, series.days)
    imported, slack = both.reindex(cases.days).fillna(0).to_numpy().T
    if (
        more := imported > cases.counts + cases.slack
    ).any() and "Negative counts" not in cases.notes:
        at = more.argmax()
        raise InputError(
            f"{reported.name}, row {cases.rows[at]}: {cases.days[at]} has {imported[at]:.0f} in "
            f"column {column}, but only {cases.counts[at]:.0f} cases. The counts must include "
            "the imported ones: add them in, or correct the cell."
        )
    # No model takes imported cases as uncertain, so a hidden number of them is its range's middle.
    middle = np.minimum(imported + slack // 2, cases.counts + cases.slack // 2)
    return replace(cases, counts=middle, slack=np.zeros(len(middle)))


def _common_step(
    reported: Reported, options: ReadOptions, faults: dict[str, UnusableGroupError]
) -> int:
    """The step of most groups. The others are added to the `faults`."""
    if reported.rows.dates.step:
        return reported.rows.dates.step
    steps = {}
    for group, reports in reported.groups.items():
        try:
            if step := rules.find_step(reports, options):
                steps[group] = step
        except UnusableGroupError as error:
            faults[group] = error
    common = mode(steps.values() or [1])
    for group, step in steps.items():
        days = reported.groups[group].days
        sparse_weeks = common == 7 and not (np.diff(days).astype(int) % 7).any()
        sparse_days = common == 1 and (options.missing == "zero" or options.looks_back)
        if step != common and not (sparse_weeks or sparse_days):
            faults[group] = UnusableGroupError(
                f"its counts are by {UNIT[step]} and the others' by {UNIT[common]}. "
                "Give it a file of its own."
            )
    return common


def _on_grid(
    reported: Reported, stream: str, group: str, step: int, options: ReadOptions, by_end: bool
) -> Series:
    """Where zeros have no row, a group goes on after its last case, as far as the file does."""
    series = rules.on_grid(reported.streams[stream][group], step)
    if options.omits_zeros:
        end = max(reported.dated, reported.covered or reported.dated)
        size = rules.slots_of(np.array([end]), series.days[-1], step)[0]
        days = rules.days_of(np.arange(1, size + 1), series.days[-1], step)
        ends = days if by_end and step == 7 else rules.last_days(days, step)
        whole = (days <= reported.dated) | (ends <= end)
        whole &= ends <= (reported.known or pd.Timestamp.max).to_datetime64()
        rules.extend(series, days[whole], 0 if options.line_list else np.nan)
    return series


def _series(
    reported: Reported,
    stream: str,
    group: str,
    series: Series,
    options: ReadOptions,
    trim: bool = False,
    signed: bool = False,
) -> Series:
    if options.cumulative:
        rules.take_differences(series)
    rules.settle_missing(series, options)
    column = reported.rows.counts[stream] or "cases"
    noun = column if column.isalpha() and not options.cumulative else f"new {quoted(column)}"
    noun = "new cases" if reported.rows.table.origins else noun
    noun += f" in {quoted(group)}" * bool(group)
    if not signed:
        rules.settle_negative(series, options, reported.name, noun)
    rules.note_weekly_batches(series)
    if trim:
        rules.trim_and_check(series)
    return series


def _dated_by_end(reported: Reported, options: ReadOptions) -> tuple[bool, list[str]]:
    """Of weekly counts, with a warning if that is a guess on which agencies differ."""
    rows = reported.rows
    if rows.dates.step or options.week_date:
        return not rows.dates.step and options.week_date == "end", []
    named = vocabulary.WEEK_EDGE.search(rows.dating[0])
    if mentions(rows.dating[0], vocabulary.WEEK_STARTS) or (named and named[1][0] not in "eE"):
        return False, []
    if options.looks_back or named or mentions(rows.dating[0], vocabulary.WEEK_ENDS):
        return True, []
    if said := vocabulary.WEEK_EDGE.search(rows.table.titles):
        return said[1][0] in "eE", []
    known = (each.days[~np.isnan(each.counts)][:1] for each in reported.groups.values())
    day = pd.Timestamp(np.concatenate(list(known))[0])
    if day.weekday() not in _WEEKEND:
        return False, []
    by_end = day.weekday() == min(_WEEKEND)  # both then give weeks from Sunday to Saturday
    edge, other = ("end", "start") if by_end else ("start", "end")
    return by_end, [
        f"Warning: the weekly counts are dated on {_WEEKEND[day.weekday()]}, which could start or "
        f"end their weeks. They were taken to {edge} them. If that is wrong, every estimate is "
        f"dated six days too {'early' if by_end else 'late'}: use --week-date {other}. "
        f"--week-date {edge} confirms the guess."
    ]


def _weekly(options: ReadOptions, by_end: bool) -> str:
    edge, other = ("end", "start") if by_end else ("start", "end")
    remedy = "" if options.week_date else f" --week-date {other} changes that."
    return f"The counts are weekly: 7-day totals that {edge} on their date.{remedy}"


def _group_notes(usable: dict[str, Series]) -> list[str]:
    """Each topic once if all groups agree on it, and otherwise for the first few groups."""
    topics: dict[str, dict[str, str]] = defaultdict(dict)
    for group, series in usable.items():
        for topic, note in series.notes.items():
            topics[topic][group] = note
    notes = []
    for by_group in topics.values():
        if len(by_group) == len(usable) and len(set(by_group.values())) == 1:
            notes.append(next(iter(by_group.values())))
        else:
            notes += _abridged([f"{quoted(group)}: {note}" for group, note in by_group.items()])
    return notes


def _abridged(notes: list[str]) -> list[str]:
    hidden = len(notes) - _GROUPS_SHOWN
    rest = [f"Likewise for {counted(hidden, 'more group')}."] if hidden > 0 else []
    return notes[:_GROUPS_SHOWN] + rest
