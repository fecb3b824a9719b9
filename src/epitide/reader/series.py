"""One group's reports, brought onto a daily or weekly grid."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.options import ReadOptions
from epitide.reader.wording import counted

UNIT = {1: "day", 7: "week"}

_FEWEST_COUNTS = {1: 7, 7: 4}
_LONG_RUN = 14  # days
_WIDEST_DAILY_GAP = 3  # as a median, in days


class UnusableGroupError(InputError):
    """A fault of one group, which need not lose the others."""


@dataclass(frozen=True)
class Reports:
    """One group's rows in order of date, with NaN for a missing count."""

    days: Array  # datetime64[D]
    counts: Array
    rows: Array


@dataclass
class Series:
    """Counts on a regular grid. Each covers its own step and the `spans - 1` before it."""

    step: int
    days: Array
    counts: Array
    rows: Array
    spans: Array
    notes: dict[str, str] = field(default_factory=dict)  # by topic, to be merged across groups

    def note(self, topic: str, which: Array, verdict: str) -> None:
        if which.any():
            steps = counted(int(which.sum()), UNIT[self.step])
            self.notes[topic] = f"{topic} on {steps}, first on {self.days[which][0]}: {verdict}"

    def frame(self, *, dated_by_end: bool) -> pd.DataFrame:
        last = self.days if dated_by_end else self.days + np.timedelta64(self.step - 1, "D")
        first = last - (self.spans * self.step - 1).astype("timedelta64[D]")
        dates = {"date": self.days, "first_date": first, "last_date": last}
        frame = pd.DataFrame({name: days.astype("datetime64[us]") for name, days in dates.items()})
        frame.insert(1, "count", self.counts)
        return frame


def find_step(reports: Reports, options: ReadOptions) -> int | None:
    """1 for daily counts, 7 for weekly ones, and None if there are too few to tell."""
    known = ~np.isnan(reports.counts)
    days, rows = reports.days[known], reports.rows[known]
    gaps = np.diff(days).astype(int)
    if len(gaps) == 0:
        return None
    if not (gaps % 7).any() and gaps.min() == 7:
        return 7
    if options.cumulative or options.missing == "accumulate":
        return 1
    if np.mean(gaps == 7) >= 0.5 and len(gaps) > 2:
        odd = np.flatnonzero(gaps % 7)[0]
        raise UnusableGroupError(
            f"the counts look weekly, but {days[odd + 1]} (row {rows[odd + 1]}) is "
            f"{counted(gaps[odd], 'day')} after {days[odd]}. Correct the date, or use "
            "--missing accumulate if each count covers the days since the last."
        )
    if np.median(gaps) > _WIDEST_DAILY_GAP and options.missing != "zero":
        raise UnusableGroupError(
            f"the counts are about {np.median(gaps):.0f} days apart, so neither daily nor weekly. "
            "Use --missing accumulate if each covers the days since the last, "
            "or --missing zero if the days between had no cases."
        )
    return 1


def on_grid(reports: Reports, step: int) -> Series:
    """Spread the reports over every day or week. Empty rows between the weeks are dropped."""
    known = ~np.isnan(reports.counts)
    offsets = (reports.days - reports.days[known.argmax()]).astype(int)
    kept = offsets % step == 0
    slots = (offsets[kept] - offsets[kept][0]) // step
    size = slots[-1] + 1
    counts, rows = np.full(size, np.nan), np.zeros(size, int)
    counts[slots], rows[slots] = reports.counts[kept], reports.rows[kept]
    days = reports.days[kept][0] + np.arange(size) * np.timedelta64(step, "D")
    return Series(step, days, counts, rows, spans=np.ones(size, int))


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
    absent = np.isnan(series.counts)
    known = np.flatnonzero(~absent)
    if options.cumulative:
        absent[: known[0] if len(known) else None] = False  # before the first total
    if options.missing == "zero":
        series.counts[absent], series.spans[:] = 0, 1
        series.note("No count", absent, "taken as zero.")
    elif options.cumulative or options.missing == "accumulate":
        if not options.cumulative:
            series.spans[known] = np.diff(known, prepend=-1)
        series.note("No count", absent, "taken to be in the next report.")
    else:
        series.note(
            "No count",
            absent,
            "taken as missing, not zero. --missing zero or --missing accumulate changes that.",
        )


def settle_negative(series: Series, options: ReadOptions, name: str, noun: str) -> None:
    negative = series.counts < 0
    if options.negative == "missing":
        series.counts[negative] = np.nan
        series.note("Negative counts", negative, "taken as missing.")
        return
    for slot in np.flatnonzero(negative):
        excess, earlier = -series.counts[slot], series.counts[:slot]
        fact = f"{name}, row {series.rows[slot]}: {series.days[slot]} has {-excess:.0f} {noun}"
        if options.negative is None:
            raise InputError(
                f"{fact}, which looks like a revised total.\n"
                "Use --negative redistribute to take them from earlier days, or --negative missing."
            )
        if excess > (total := np.nansum(earlier)):
            raise InputError(
                f"{fact}, but earlier days have only {total:.0f} to give. Use --negative missing."
            )
        # Rounding the running total keeps each count whole, and their sum exact.
        running = np.round(np.nancumsum(earlier) * (total - excess) / total)
        earlier[:] = np.where(np.isnan(earlier), np.nan, np.diff(running, prepend=0))
        series.counts[slot] = 0
    series.note("Negative counts", negative, "set to zero, and taken from the earlier counts.")


def trim_and_check(series: Series) -> None:
    """Drop a long run before the first case, and refuse what leaves nothing to estimate."""
    cases = np.flatnonzero(series.counts > 0)
    if len(cases) == 0:
        raise UnusableGroupError(
            "every count is zero or missing, so there is nothing to estimate. "
            "Check that --count-column is the right one."
        )
    start = cases[0] - series.spans[cases[0]] + 1
    if start * series.step >= _LONG_RUN:
        series.notes["trimmed"] = (
            f"Trimmed {counted(start, UNIT[series.step])} of zeros "
            f"before the first case, on {series.days[cases[0]]}."
        )
        series.days, series.counts = series.days[start:], series.counts[start:]
        series.rows, series.spans = series.rows[start:], series.spans[start:]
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
    if batched and not (np.diff(cases) % 7).any():
        series.notes["batches"] = (
            "Every case falls on the same weekday. `epitide rt` takes these as weekly totals. "
            "For other models, delete the rows of zeros between them."
        )
