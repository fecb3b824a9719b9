"""One group's reports, brought onto a grid of days, weeks or months."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.limits import MAX_RANGE
from epitide.reader.notes import Topic
from epitide.reader.options import ReadOptions
from epitide.reader.series.reports import Reports
from epitide.reader.steps import MONTH, UNIT, days_of, last_days, on_one_weekday, slots_of
from epitide.wording import counted

_FEWEST_COUNTS = {1: 7, 7: 4, MONTH: 4}
_FAULTS: dict[Topic, str] = {
    "missing": "No count",
    "withheld": "A withheld count",
    "negative": "Negative counts",
}
_LONG_RUN = 14  # days
_SPARSE = 3  # a median count up to which days between the reports probably had none
_WIDEST_DAILY_GAP = 3  # as a median, in days


class UnusableGroupError(NeedsOptionsError):
    """A fault of one group, which need not lose the others."""


@dataclass
class Series:
    """Counts on a regular grid. Each covers its own step and the `spans - 1` before it."""

    step: int
    days: Array
    counts: Array
    slack: Array
    rows: Array
    spans: Array
    notes: dict[Topic, str] = field(default_factory=dict)

    def note(self, topic: Topic, which: Array, verdict: str) -> None:
        if which.any():
            steps = counted(int(which.sum()), UNIT[self.step])
            self.notes[topic] = (
                f"{_FAULTS[topic]} on {steps}, first on {self.days[which][0]}: {verdict}"
            )

    def start_at(self, slot: int) -> None:
        for name in ("days", "counts", "slack", "rows", "spans"):
            setattr(self, name, getattr(self, name)[slot:])

    def frame(self, *, dated_by_end: bool) -> pd.DataFrame:
        starts = self.days - np.timedelta64((self.step - 1) * dated_by_end, "D")
        first, last = days_of(1 - self.spans, starts, self.step), last_days(starts, self.step)
        dates = {"date": self.days, "first_date": first, "last_date": last}
        frame = pd.DataFrame({name: days.astype("datetime64[us]") for name, days in dates.items()})
        hidden = self.slack > 0
        frame.insert(1, "count", np.where(hidden, np.nan, self.counts))
        lower = np.where(hidden, self.counts, np.nan)
        return frame.assign(lower=lower, upper=lower + self.slack) if hidden.any() else frame


def find_step(reports: Reports, options: ReadOptions) -> int | None:
    """1 for daily counts, 7 for weekly ones, and None if there are too few to tell."""
    known = ~np.isnan(reports.counts)
    days, rows = reports.days[known], reports.rows[known]
    gaps = np.diff(days).astype(int)
    if len(gaps) == 0:
        return None
    if on_one_weekday(days) and gaps.min() == 7:
        return 7
    if options.accumulates:
        return 1
    if np.mean(gaps == 7) >= 0.5 and len(gaps) > 2:
        odd = np.flatnonzero(gaps % 7)[0]
        raise UnusableGroupError(
            f"the counts look weekly, but {days[odd + 1]} (row {rows[odd + 1]}) is "
            f"{counted(gaps[odd], 'day')} after {days[odd]}. Correct the date, or use "
            "--missing accumulate if each count covers the days since the last.",
            {"missing": "accumulate"},
        )
    if np.median(gaps) > _WIDEST_DAILY_GAP and options.missing != "zero":
        sparse = np.median(reports.counts[known]) <= _SPARSE
        raise UnusableGroupError(
            f"the counts are about {np.median(gaps):.0f} days apart, so neither daily, weekly "
            "nor monthly. Use --missing accumulate if each covers the days since the last, "
            "or --missing zero if the days between had no cases.",
            *({"missing": each} for each in ("accumulate", "zero")[:: -1 if sparse else 1]),
            either=True,
        )
    return 1


def on_grid(reports: Reports, step: int) -> Series:
    """Spread the reports over every step. Empty rows between the weeks are dropped."""
    origin = reports.days[(~np.isnan(reports.counts)).argmax()]
    reports = reports.kept(
        days_of(slots_of(reports.days, origin, step), origin, step) == reports.days
    )
    slots = slots_of(reports.days, reports.days[0], step)
    size = slots[-1] + 1
    counts, slack, rows = np.full(size, np.nan), np.zeros(size), np.zeros(size, int)
    counts[slots], rows[slots] = reports.counts, reports.rows
    slack[slots] = np.where(np.isnan(reports.counts), 0, reports.slack)
    days = days_of(np.arange(size), reports.days[0], step)
    return Series(step, days, counts, slack, rows, spans=np.ones(size, int))


def extend(series: Series, days: Array, count: float) -> None:
    """By the further `days`, each with this count."""
    added: dict[str, Any] = {"days": days, "counts": count, "slack": 0, "rows": 0, "spans": 1}
    for name, values in added.items():
        setattr(series, name, np.append(getattr(series, name), np.broadcast_to(values, len(days))))


def take_differences(series: Series) -> None:
    """Turn running totals into counts. A first total that dwarfs the next counts is a backlog."""
    known = np.flatnonzero(~np.isnan(series.counts))
    if len(known) == 0:
        return
    counts = np.diff(series.counts[known], prepend=0)
    if counts[0] > counts[1:4].max(initial=0):
        series.notes["backlog"] = (
            f"The first total, {counts[0]:,.0f}, covers an unknown period, "
            f"so the count of {series.days[known[0]]} is missing."
        )
        counts[0] = np.nan
    series.counts[known] = counts
    series.spans[known[1:]] = np.diff(known)


def settle_missing(series: Series, options: ReadOptions) -> None:
    """This also drops the report before `since`, once the next has taken its start from it."""
    known = np.flatnonzero(~np.isnan(series.counts))
    if options.missing == "accumulate" and not options.cumulative:
        series.spans[known] = np.diff(known, prepend=-1)
    if options.since and (early := int((series.days < np.datetime64(options.since)).sum())):
        if early == len(series.days):
            raise UnusableGroupError(
                f"it has no count since {options.since}. Give an earlier --since."
            )
        series.start_at(early)
        series.notes.pop("backlog", None)
    absent, withheld = np.isnan(series.counts), series.slack > MAX_RANGE
    series.counts[withheld], series.slack[withheld] = np.nan, 0
    series.note("withheld", withheld, "taken as missing.")
    if options.cumulative:
        absent &= np.maximum.accumulate(~absent)  # before the first total
    if options.missing == "zero":
        series.counts[absent], series.spans[:] = 0, 1
        series.note("missing", absent, "taken as zero.")
    elif options.accumulates:
        series.note("missing", absent, "taken to be in the next report.")
    else:
        remedy = " --missing zero or --missing accumulate changes that." * (not options.missing)
        series.note("missing", absent, f"taken as missing, not zero.{remedy}")


def settle_negative(series: Series, options: ReadOptions, name: str, noun: str) -> None:
    negative = series.counts < 0
    if options.negative == "missing":
        series.counts[negative] = np.nan
        series.note("negative", negative, "taken as missing.")
        return
    for slot in np.flatnonzero(negative):
        shown = np.flatnonzero(series.slack[:slot] == 0)
        excess, earlier = -series.counts[slot], series.counts[shown]
        row, fact = series.rows[slot], f"{series.days[slot]} has {-excess:.0f} {noun}"
        if options.negative is None:
            raise NeedsOptionsError(
                f"{name}, row {row}: {fact}, which looks like a revised total.\nUse "
                "--negative redistribute to take them from earlier days, or --negative missing.",
                {"negative": "missing"},
                {"negative": "redistribute"},
            )
        if excess > (total := np.nansum(earlier)):
            raise UnusableGroupError(
                f"{fact} (row {row}), but earlier days have only {total:.0f} to give. "
                "Use --negative missing.",
                {"negative": "missing"},
            )
        # Rounding the running total keeps each count whole, and their sum exact.
        running = np.round(np.nancumsum(earlier) * (total - excess) / total)
        series.counts[shown] = np.where(np.isnan(earlier), np.nan, np.diff(running, prepend=0))
        series.counts[slot] = 0
    series.note("negative", negative, "set to zero, and taken from the earlier counts.")


def trim_and_check(series: Series) -> None:
    """Drop a long run before the first case, and refuse what leaves nothing to estimate."""
    cases = np.flatnonzero(series.counts + series.slack > 0)
    if len(cases) == 0:
        raise UnusableGroupError(
            "every count is zero or missing, so there is nothing to estimate. "
            "Check that --count-column is the right one."
        )
    start = cases[0] - series.spans[cases[0]] + 1
    if start * series.step >= _LONG_RUN:
        series.notes["leading zeros"] = (
            f"Trimmed {counted(start, UNIT[series.step])} "
            f"before the first case, on {series.days[cases[0]]}."
        )
        series.start_at(start)
    known, fewest = int(np.isfinite(series.counts).sum()), _FEWEST_COUNTS[series.step]
    if known < fewest:
        raise UnusableGroupError(
            f"the series is too short, with {counted(known, UNIT[series.step])} of counts "
            f"from {series.days[0]}. Give at least {fewest}."
        )


def note_weekly_batches(series: Series) -> None:
    """Daily rows that are zero but for one weekday are weekly totals in disguise."""
    cases = np.flatnonzero(series.counts > 0)
    batched = series.step == 1 and len(cases) >= _FEWEST_COUNTS[7]
    if batched and on_one_weekday(series.days[cases]):
        series.notes["weekly batches"] = (
            "Every case falls on the same weekday. `epitide rt` takes these as weekly totals. "
            "For other models, delete the rows of zeros between them."
        )
