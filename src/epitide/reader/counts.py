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
from epitide.reader.options import ReadOptions
from epitide.reader.reports import Reported, read_reports
from epitide.reader.series import UNIT, Series, UnusableGroupError
from epitide.reader.source import Source
from epitide.reader.versions import Cutoff
from epitide.reader.vocabulary import mentions
from epitide.reader.wording import counted, quoted

_DEFAULTS = ReadOptions()
_GROUPS_SHOWN = 3


@dataclass(frozen=True)
class Counts:
    """Counts on a regular grid of `step` days, with what was assumed to get them.

    `table` is sorted by group and date. It has `date` as the user dated it, `count` (NaN if
    missing), `group` if there are groups, and `first_date` and `last_date`, the inclusive days
    that the count covers. `refused` holds the groups that were left out, with the reason.
    The fields after it are internal.
    """

    name: str
    table: pd.DataFrame
    step: int
    notes: list[str] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    beside: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)  # by stream and group
    versions: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)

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
) -> Counts:
    """Read counts from a file, a DataFrame, or standard input if `source` is "-".

    `trim=False` keeps leading zeros, and series that are all zeros or short. `beside` names
    further columns of counts: those of the cases that were `imported`, or a `secondary` stream.
    What came after the `cutoff` affects nothing. `signed` leaves negative counts as they are.
    """
    reported = read_reports(source, options, beside or {}, cutoff)
    if options.cumulative is None and not options.line_list:
        for stream in reported.streams:
            _refuse_running_totals(reported, stream)
    refused: dict[str, str] = {}
    step = _common_step(reported, options, refused)
    by_end, usable = _dated_by_end(reported, options), {}
    if cutoff and reported.known and step == 7 and not by_end:
        _drop_unfinished_weeks(reported, reported.known, refused)
    for group in [group for group in reported.groups if group not in refused]:
        try:
            usable[group] = _series(reported, "cases", group, step, options, trim, signed)
        except UnusableGroupError as error:
            refused[group] = str(error)
    if not usable:
        group, reason = next(iter(refused.items()))
        place = f"no group can be used. In {quoted(group)}, " if group else ""
        raise InputError(f"{reported.name}: {place}{reason}")

    notes = [*reported.notes, *_general_notes(step, options, by_end), *_group_notes(usable)]
    notes += _abridged([f"Left out {quoted(group)}: {why}" for group, why in refused.items()])
    frames = [series.frame(dated_by_end=by_end) for series in usable.values()]
    table = pd.concat(frames, ignore_index=True)
    if options.group_column is not None:
        groups = pd.Series(list(usable), dtype="str").repeat(list(map(len, frames)))
        table.insert(2, "group", groups.array)
    others = {}
    for stream in beside or {}:
        found = {key: _beside(reported, stream, key, each, options) for key, each in usable.items()}
        # Weekly totals beside daily counts are of the week just gone.
        ends = by_end if step == 7 else options.week_date != "start"
        others[stream] = {group: each.frame(dated_by_end=ends) for group, each in found.items()}
        if stream != "imported":
            longest = max(each.step for each in found.values())
            said = _general_notes(longest, options, ends)[-1:] * (longest > step)
            column = quoted(reported.columns[stream])
            notes += [f"In column {column}: {note}" for note in [*said, *_group_notes(found)]]
    return Counts(reported.name, table, step, notes, refused, others, reported.versions)


def _drop_unfinished_weeks(reported: Reported, last: pd.Timestamp, refused: dict[str, str]) -> None:
    """Those that are dated by their first day, and end after the `last`."""
    for groups in reported.streams.values():
        for group, each in groups.items():
            over = each.days + np.timedelta64(6, "D") <= last
            groups[group] = rules.Reports(each.days[over], each.counts[over], each.rows[over])
            if not over.any():
                refused[group] = f"no week had ended by {last:%Y-%m-%d}. Choose a later date."


def _beside(
    reported: Reported, stream: str, group: str, cases: Series, options: ReadOptions
) -> Series:
    """Imported cases are among the cases, and none where blank. Others have their own step."""
    reports, column = reported.streams[stream][group], quoted(reported.columns[stream])
    try:
        step = cases.step if stream == "imported" else rules.find_step(reports, options)
    except UnusableGroupError as error:
        raise InputError(f"{reported.name}, column {column}: {error}") from None
    series = _series(reported, stream, group, step or cases.step, options)
    if stream != "imported":
        return series
    imported = pd.Series(series.counts, series.days).reindex(cases.days).fillna(0).to_numpy()
    if (more := imported > cases.counts).any() and "Negative counts" not in cases.notes:
        at = more.argmax()
        raise InputError(
            f"{reported.name}, row {cases.rows[at]}: {cases.days[at]} has {imported[at]:.0f} in "
            f"column {column}, but only {cases.counts[at]:.0f} cases. The counts must include "
            "the imported ones: add them in, or correct the cell."
        )
    return replace(cases, counts=np.minimum(imported, cases.counts))


def _refuse_running_totals(reported: Reported, stream: str) -> None:
    """Real running totals fall now and then, when they are revised."""
    column, groups = reported.columns[stream], reported.streams[stream].values()
    changes = [np.diff(each.counts[~np.isnan(each.counts)]) for each in groups]
    rises = np.array([(change > 0).sum() for change in changes])
    falls = np.array([(change < 0).sum() for change in changes])
    named = mentions(column or "", vocabulary.TOTALS)
    fewest_rises, rises_per_fall = (1, 4) if named else (3, 20)
    overall = rises.sum() >= max(fewest_rises, rises_per_fall * falls.sum())
    if overall or ((falls == 0) & (rises >= 20)).any():
        how_often = "hardly ever" if overall and falls.any() else "never"
        where = "" if overall else " in some groups"
        raise InputError(
            f"{reported.name}: column {quoted(column)} {how_often} falls{where}, "
            "so it looks cumulative.\n"
            "Use --cumulative to take differences, or --no-cumulative if these are new counts."
        )


def _common_step(reported: Reported, options: ReadOptions, refused: dict[str, str]) -> int:
    """The step of most groups. The others are added to `refused`."""
    steps = {}
    for group, reports in reported.groups.items():
        try:
            if step := rules.find_step(reports, options):
                steps[group] = step
        except UnusableGroupError as error:
            refused[group] = str(error)
    common = 7 if reported.iso_weeks else mode(steps.values() or [1])
    for group, step in steps.items():
        days = reported.groups[group].days
        sparse_weeks = common == 7 and not (np.diff(days).astype(int) % 7).any()
        sparse_days = common == 1 and (options.missing != "missing" or options.cumulative)
        if step != common and not (sparse_weeks or sparse_days):
            refused[group] = (
                f"its counts are by {UNIT[step]} and the others' by {UNIT[common]}. "
                "Give it a file of its own."
            )
    return common


def _series(
    reported: Reported,
    stream: str,
    group: str,
    step: int,
    options: ReadOptions,
    trim: bool = False,
    signed: bool = False,
) -> Series:
    series = rules.on_grid(reported.streams[stream][group], step)
    if options.cumulative:
        rules.take_differences(series)
    rules.settle_missing(series, options)
    column = reported.columns[stream] or "cases"
    noun = column if column.isalpha() and not options.cumulative else f"new {quoted(column)}"
    if not signed:
        rules.settle_negative(series, options, reported.name, noun)
    rules.note_weekly_batches(series)
    if trim:
        rules.trim_and_check(series)
    return series


def _dated_by_end(reported: Reported, options: ReadOptions) -> bool:
    if reported.iso_weeks:
        return False
    if options.week_date is not None:
        return options.week_date == "end"
    if mentions(reported.date_column, vocabulary.WEEK_STARTS):
        return False
    looks_back = bool(options.cumulative) or options.missing == "accumulate"
    return looks_back or mentions(reported.date_column, vocabulary.WEEK_ENDS)


def _general_notes(step: int, options: ReadOptions, by_end: bool) -> list[str]:
    notes = ["Took differences of the running totals."] if options.cumulative else []
    if step == 7:
        edge, other = ("end", "start") if by_end else ("start", "end")
        remedy = "" if options.week_date else f" --week-date {other} changes that."
        notes.append(f"The counts are weekly: 7-day totals that {edge} on their date.{remedy}")
    return notes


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
