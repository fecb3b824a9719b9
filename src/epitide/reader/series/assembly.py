"""From a file's records to the series of all its groups, each step once and in order."""

import calendar
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from statistics import mode

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.layouts.records import Records
from epitide.reader.layouts.window import Cutoff, Window
from epitide.reader.notes import Note, Topic
from epitide.reader.options import ReadOptions
from epitide.reader.series import grid
from epitide.reader.series.counts import Counts
from epitide.reader.series.gaps import refuse_telling_gaps
from epitide.reader.series.grid import Series, UnusableGroupError
from epitide.reader.series.reports import Reports, reports_of
from epitide.reader.series.rolling_sums import refuse_rolling_sums
from epitide.reader.series.running_totals import refuse_running_totals
from epitide.reader.series.versions import by_version
from epitide.reader.steps import MONTH, UNIT, days_of, last_days, on_one_weekday, slots_of
from epitide.wording import counted, quoted

_GROUPS_SHOWN = 3


def counts_of(
    records: Records,
    options: ReadOptions,
    cutoff: Cutoff | None,
    *,
    trim: bool,
    signed: bool,
    rolling: bool,
) -> Counts:
    """The arguments are those of `read_counts`."""
    streams = {stream: reports_of(records, stream, options) for stream in records.streams}
    if options.cumulative is None and not options.line_list:
        for stream, groups in streams.items():
            refuse_running_totals(records, stream, groups.values())
    faults: dict[str, UnusableGroupError] = {}
    step = records.step or _common_step(streams["cases"], options, faults)
    by_end, warnings = _dated_by_end(records, streams["cases"]) if step == 7 else (False, [])
    if cutoff and (known_to := records.window.known_to) and step > 1 and not by_end:
        streams = {key: _finished(each, step, known_to, faults) for key, each in streams.items()}
    grids = {
        group: _on_grid(reports, step, records.window, options, by_end)
        for group, reports in streams.pop("cases").items()
        if group not in faults
    }
    if options.missing is None and not (options.cumulative or options.line_list):
        refuse_telling_gaps(records.name, grids)
    for group, series in grids.items():
        try:
            _clean(series, records, "cases", group, options, trim=trim, signed=signed)
        except UnusableGroupError as error:
            faults[group] = error
    if not (usable := {group: each for group, each in grids.items() if group not in faults}):
        group, fault = next(iter(faults.items()))
        place = f"no group can be used. In {quoted(group)}, " if group else ""
        message = f"{records.name}: {place}{fault}"
        raise NeedsOptionsError(message, *fault.choices, either=fault.either)
    if step == 1 and not (rolling or options.line_list or options.cumulative):
        refuse_rolling_sums(records.name, records.columns["cases"] or "", usable.values(), options)

    refused = {group: str(fault) for group, fault in faults.items()}
    left_out = [f"Left out {quoted(group)}: {why}" for group, why in refused.items()]
    notes = [*dict.fromkeys(records.notes), *_file_notes(records, options, step, by_end)]
    notes += _group_notes(usable) + _abridged(left_out, "unusable group")
    # Weekly totals beside daily counts are of the week just gone.
    ends, beside = by_end if step > 1 else options.week_date != "start", {}
    for stream, groups in streams.items():
        found = {
            group: _beside(records, stream, group, groups[group], cases, options, ends)
            for group, cases in usable.items()
        }
        beside[stream] = {group: each.frame(dated_by_end=ends) for group, each in found.items()}
        if stream != "imported":
            weekly = max(each.step for each in found.values()) > step
            said = [Note(_weekly(options, ends))] * weekly + _group_notes(found)
            lead = f"In column {quoted(records.columns[stream])}: "
            notes += [replace(note, text=lead + note.text) for note in said]
    versions = {
        stream: by_version(rows, records.groups, options)
        for stream, rows in records.streams.items()
        if records.versioned
    }
    table, end = _table(usable, by_end, grouped=records.groups != [""]), records.window.file_end
    reach = max(pd.Timestamp(end if by_end else last_days(end, step)[()]), table.last_date.max())
    return Counts(records.name, table, step, notes, refused, beside, versions, warnings, reach)


def _table(groups: dict[str, Series], by_end: bool, *, grouped: bool) -> pd.DataFrame:
    frames = [series.frame(dated_by_end=by_end) for series in groups.values()]
    table = pd.concat(frames, ignore_index=True)
    if grouped:
        names = pd.Series(list(groups), dtype="str").repeat(list(map(len, frames)))
        table.insert(2, "group", names.array)
    return table


def _finished(
    groups: dict[str, Reports], step: int, last: pd.Timestamp, faults: dict[str, UnusableGroupError]
) -> dict[str, Reports]:
    """Of weeks or months that are dated by their first day, those that end by the `last`."""
    kept = {group: each.kept(last_days(each.days, step) <= last) for group, each in groups.items()}
    cause = f"no {UNIT[step]} had ended by {last:%Y-%m-%d}. Choose a later date."
    faults |= {group: UnusableGroupError(cause) for group in kept if not len(kept[group].days)}
    return kept


def _beside(
    records: Records,
    stream: str,
    group: str,
    reports: Reports,
    cases: Series,
    options: ReadOptions,
    by_end: bool,
) -> Series:
    """Imported cases are among the cases, and none where blank. Others have their own step."""
    column, own_step = quoted(records.columns[stream]), stream != "imported" and cases.step != MONTH
    try:
        step = (own_step and grid.find_step(reports, options)) or cases.step
        series = _on_grid(reports, step, records.window, options, by_end)
        _clean(series, records, stream, group, options)
    except UnusableGroupError as error:
        message = f"{records.name}, column {column}: {error}"
        raise NeedsOptionsError(message, *error.choices) from None
    if stream != "imported":
        return series
    both = pd.DataFrame({"least": series.counts, "slack": series.slack}, series.days)
    imported, slack = both.reindex(cases.days).fillna(0).to_numpy().T
    if (more := imported > cases.counts + cases.slack).any() and "negative" not in cases.notes:
        at = more.argmax()
        raise InputError(
            f"{records.name}, row {cases.rows[at]}: {cases.days[at]} has {imported[at]:.0f} in "
            f"column {column}, but only {cases.counts[at]:.0f} cases. The counts must include "
            "the imported ones: add them in, or correct the cell."
        )
    # No model takes imported cases as uncertain, so a hidden number of them is its range's middle.
    middle = np.minimum(imported + slack // 2, cases.counts + cases.slack // 2)
    return replace(cases, counts=middle, slack=np.zeros(len(middle)))


def _common_step(
    groups: dict[str, Reports], options: ReadOptions, faults: dict[str, UnusableGroupError]
) -> int:
    """The step of most groups. The others are added to the `faults`."""
    steps = {}
    for group, reports in groups.items():
        try:
            if step := grid.find_step(reports, options):
                steps[group] = step
        except UnusableGroupError as error:
            faults[group] = error
    common = mode(steps.values() or [1])
    for group, step in steps.items():
        sparse_weeks = common == 7 and on_one_weekday(groups[group].days)
        sparse_days = common == 1 and (options.missing == "zero" or options.accumulates)
        if step != common and not (sparse_weeks or sparse_days):
            faults[group] = UnusableGroupError(
                f"its counts are by {UNIT[step]} and the others' by {UNIT[common]}. "
                "Give it a file of its own."
            )
    return common


def _on_grid(
    reports: Reports, step: int, window: Window, options: ReadOptions, by_end: bool
) -> Series:
    """Where zeros have no row, a group goes on after its last case, as far as the file does."""
    series = grid.on_grid(reports, step)
    if options.omits_zeros:
        end = max(window.dated_to, window.complete_to or window.dated_to)
        size = slots_of(np.array([end]), series.days[-1], step)[0]
        days = days_of(np.arange(1, size + 1), series.days[-1], step)
        ends = days if by_end and step == 7 else last_days(days, step)
        whole = (days <= window.dated_to) | (ends <= end)
        whole &= ends <= (window.known_to or pd.Timestamp.max).to_datetime64()
        grid.extend(series, days[whole], 0 if options.line_list else np.nan)
    return series


def _clean(
    series: Series,
    records: Records,
    stream: str,
    group: str,
    options: ReadOptions,
    *,
    trim: bool = False,
    signed: bool = False,
) -> None:
    """Take any differences, and settle the missing and negative counts."""
    if options.cumulative:
        grid.take_differences(series)
    grid.settle_missing(series, options)
    column = records.columns[stream] or "cases"
    noun = column if column.isalpha() and not options.cumulative else f"new {quoted(column)}"
    noun = ("new cases" if records.wide else noun) + f" in {quoted(group)}" * bool(group)
    if not signed:
        grid.settle_negative(series, options, records.name, noun)
    grid.note_weekly_batches(series)
    if trim:
        grid.trim_and_check(series)


def _dated_by_end(records: Records, groups: dict[str, Reports]) -> tuple[bool, list[str]]:
    """Of weekly counts, with a warning if that is a guess on which agencies differ."""
    if records.step or records.week_date:
        return not records.step and records.week_date == "end", []
    known = (each.days[~np.isnan(each.counts)][:1] for each in groups.values())
    day = pd.Timestamp(np.concatenate(list(known))[0])
    if day.weekday() < calendar.SATURDAY:
        return False, []
    by_end = day.weekday() == calendar.SATURDAY  # both then give weeks from Sunday to Saturday
    edge, other = ("end", "start") if by_end else ("start", "end")
    return by_end, [
        f"Warning: the weekly counts are dated on {day.day_name()}s, which could start or "
        f"end their weeks. They were taken to {edge} them. If that is wrong, every estimate is "
        f"dated six days too {'early' if by_end else 'late'}: use --week-date {other}. "
        f"--week-date {edge} confirms the guess."
    ]


def _file_notes(records: Records, options: ReadOptions, step: int, by_end: bool) -> Iterator[Note]:
    if options.cumulative:
        yield Note("Took differences of the running totals.")
    if records.step:
        yield Note(f"The counts are {UNIT[step]}ly totals.")
    elif step == 7:
        yield Note(_weekly(options, by_end))
    if end := records.window.complete_to:
        yield Note(f"Took the days up to {end} to have had no further case.")


def _weekly(options: ReadOptions, by_end: bool) -> str:
    edge, other = ("end", "start") if by_end else ("start", "end")
    remedy = "" if options.week_date else f" --week-date {other} changes that."
    return f"The counts are weekly: 7-day totals that {edge} on their date.{remedy}"


def _group_notes(usable: dict[str, Series]) -> list[Note]:
    """Each topic once if all groups agree on it, and otherwise for the first few groups."""
    topics: dict[Topic, dict[str, str]] = defaultdict(dict)
    for group, series in usable.items():
        for topic, text in series.notes.items():
            topics[topic][group] = text
    notes = []
    for topic, texts in topics.items():
        if len(texts) == len(usable) and len(set(texts.values())) == 1:
            notes.append(Note(next(iter(texts.values())), topic))
        else:
            notes += _abridged([f"{quoted(group)}: {text}" for group, text in texts.items()], topic)
    return notes


def _abridged(texts: list[str], topic: Topic) -> list[Note]:
    hidden = len(texts) - _GROUPS_SHOWN
    rest = [f"Likewise for {counted(hidden, 'more group')}."] if hidden > 0 else []
    return [Note(text, topic) for text in texts[:_GROUPS_SHOWN] + rest]
