"""A stream's counts, with what may have gone wrong in their reporting."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.checks.runs import runs
from epitide.monitoring import anomalies
from epitide.monitoring import explanations as kinds
from epitide.monitoring.endings import days_of_fall, ending
from epitide.monitoring.explanations import REAL, SHIFT, Event, Explanation, event
from epitide.monitoring.silences import silent
from epitide.monitoring.terms import Setting
from epitide.parts.calendar import Calendar, dates_of

FAULTS = ["kind", "first_date", "last_date", "size", "chance", "event", "shared", "treated"]

_LEAST_SHARE = 0.02  # of a count that must be in for it to be used
_SURE, _APART = 0.95, 3  # a chance, and the days between two events that are not the same
ZEROS, _OUTBREAK = 3, 10  # last counts that are zero, and cases before them, that make an ending
_EXTINCT = 14  # days of real zeros, which part one outbreak from the next


@dataclass(frozen=True)
class Stream:
    """Days are numbered from 1970.

    Each of the `given` reports has `first_day`, `last_day`, `count`, `imported`, the `share` of it
    that has been reported and that share's `share_sd`, whether it is `used`, and from the screening
    a rough `noise`, its `exposure` in usual days, and the variance that a holiday has `excused`.
    If some are hidden, all have a `lower` and an `upper`, and a range's width is excused too.
    """

    given: pd.DataFrame
    step: int
    events: Sequence[Event] = ()
    ignored: Sequence[Event] = ()  # those that are named, but not acted on

    def taken(self, *wanted: str) -> list[Explanation]:
        """The likeliest explanation of each event, if it is of one of these kinds."""
        return [each.explanations[0] for each in self.events if each.explanations[0].kind in wanted]

    def beside(self, shared: Sequence[Event], treat: bool) -> "Stream":
        """With the events of all regions. Of its own on those days, only sure outliers remain."""
        first, last = self.given.first_day.iloc[0], self.given.last_day.iloc[-1]
        shared = [each for each in shared if first < each.last_day and each.first_day <= last]
        if not treat:
            return replace(self, ignored=[*self.ignored, *(each.decided() for each in shared)])

        def stands(own: Event) -> bool:
            likeliest = own.explanations[0]
            return (
                likeliest.kind not in (SHIFT, kinds.CLUSTER) and likeliest.chance > _SURE
            ) or all(
                own.last_day + _APART < each.first_day or each.last_day + _APART < own.first_day
                for each in shared
            )

        return replace(self, events=[*shared, *filter(stands, self.events)])

    @cached_property
    def reports(self) -> pd.DataFrame:
        """As those explanations have them. The `ascertainment` is relative to today's."""
        given, used = self.given, self.given.used.to_numpy().copy()
        for each in self.taken(*kinds.DISCOUNTED):
            used &= ~_overlaps(given, each.first_day, each.last_day)
        shifts = self.taken(SHIFT)
        factor = np.exp(-before(given, shifts) @ np.array([each.size for each in shifts]))
        return given.assign(used=used, ascertainment=factor)

    @property
    def faults(self) -> pd.DataFrame:
        """A row for each explanation of each event that may be more than a change in R."""
        rows = [
            (*vars(one).values(), number, each.shared, number < len(self.events))
            for number, each in enumerate([*self.events, *self.ignored])
            if not each.declared and any(one.kind != REAL for one in each.explanations)
            for one in each.explanations
        ]
        table = pd.DataFrame(rows, columns=FAULTS).sort_values("first_date", ignore_index=True)
        dates = {name: dates_of(table[name].to_numpy(int)) for name in ("first_date", "last_date")}
        return table.assign(**dates)


def before(reports: pd.DataFrame, shifts: Sequence[Explanation]) -> Array:
    """(count, shift): the part of each count that is of the days before it."""
    first, last = (reports[key].to_numpy()[:, None] for key in ("first_day", "last_day"))
    return ((np.array([each.first_day for each in shifts]) - first) / (last + 1 - first)).clip(0, 1)


@dataclass(frozen=True)
class Screening:
    generation_time: Array
    delay: Array
    calendar: Calendar
    treat: bool  # if not, faults are only named
    setting: Setting
    unreliable: Sequence[Sequence[int]]  # the first and last days of counts known to be wrong

    def __call__(self, reports: pd.DataFrame) -> Stream:
        """`reports` has the first six of the columns that `Stream` lists, and no missing count."""
        step = int((reports.last_day - reports.first_day + 1).min())
        used = reports.share.to_numpy() >= _LEAST_SHARE
        for first, last in self.unreliable:
            used &= ~_overlaps(reports, first, last)
        reports = reports.reset_index(drop=True).assign(used=used)
        merged, events = self._without_silences(reports)
        reports = merged if self.treat else reports
        reports = reports.assign(
            exposure=_exposure(reports), noise=0.1, excused=self.calendar.excused(reports)
        )
        if "lower" in reports:
            reports["excused"] += np.log((reports.upper + 0.5) / (reports.lower + 0.5)) ** 2 / 12
        judged = Stream(reports, step, events).reports.used
        outbreaks, falls = self._outbreaks(reports[judged])
        known = {one.first_day for each in events for one in each.explanations if one.kind == REAL}
        events += [each for each in falls if each.first_day not in known]
        for rows in (each for each in outbreaks if len(each) > 1):
            given = rows.assign(excused=rows.excused + rows.share_sd**2)
            setting = replace(self.setting, ended=rows is not outbreaks[-1])
            verdict = anomalies.find(given, self.generation_time, self.delay, setting)
            reports.loc[rows.index, "noise"] = verdict.noise
            reports.loc[rows.index, "exposure"] *= verdict.weekday
            events += verdict.events
        if self.treat:
            return Stream(reports, step, events)
        real, faults = zip(*map(self._as_they_are, events), strict=True) if events else ((), ())
        return Stream(
            reports, step, [each for each in real if each], [each for each in faults if each]
        )

    def _as_they_are(self, found: Event) -> tuple[Event | None, Event | None]:
        """What remains of an event if no fault is allowed, and the fault that is then left in."""
        likeliest = found.explanations[0]
        if found.declared:
            return found, None
        real = [each for each in found.explanations if each.kind in (REAL, kinds.CLUSTER)]
        return event(real) if real else None, None if likeliest in real else found.decided()

    def _outbreaks(self, reports: pd.DataFrame) -> tuple[list[pd.DataFrame], list[Event]]:
        """The counts between long runs of zeros, and the fall that led to each run.

        Log counts cannot follow a fall to nothing, so its days are left out.
        """
        first, last = reports.first_day.to_numpy(), reports.last_day.to_numpy()
        count, fall = reports["count"].to_numpy(), days_of_fall(self.generation_time, self.delay)
        outbreaks, falls, since = [], [], 0
        for start, end in runs(count == 0):
            long = last[end - 1] - first[start] + 1 >= _EXTINCT
            if start and (long or (end == len(first) and end - start >= ZEROS)):
                until = max(int(np.searchsorted(last, first[start] - fall)), since)
                if count[until:start].sum() >= _OUTBREAK:
                    found = ending(reports, start, end, self.generation_time, self.delay)
                    falls.append(event([replace(found, chance=1.0)]))
                outbreaks.append(reports.iloc[since:until])
                since = end
        return [*outbreaks, reports.iloc[since:]], falls

    def _without_silences(self, reports: pd.DataFrame) -> tuple[pd.DataFrame, list[Event]]:
        """Zeros for a missed report join the next count, if that follows straight on."""
        first, last = reports.first_day.to_numpy().copy(), reports.last_day.to_numpy()
        exposure, events = _exposure(reports), []
        share, kept = reports.share.to_numpy().copy(), np.ones(len(reports), bool)
        zeros = silent(np.asarray(reports.get("upper", reports["count"])), last, exposure)
        count, zeros = reports["count"].to_numpy(), zeros & reports.used.to_numpy()
        for start, end in runs(zeros):
            days = int(first[start]), int(last[end - 1])
            habit = np.isin(last[start:end] - 7, last[:start][zeros[:start]]).all()
            real = Explanation(REAL, *days, chance=0.0)
            if start and not habit and (end == len(first) or days[1] - days[0] >= 7):
                real = ending(reports, start, end, self.generation_time, self.delay)
            joins = end < len(first) and (first[start + 1 : end + 1] == last[start:end] + 1).all()
            if joins and last[start] > first[start]:  # totals are steady enough to show a catch-up
                joins = 2 * count[end] > (2 + end - start) * count[start - 1] * (real.chance < 0.5)
            if joins and reports.used[end]:
                if real.chance < 0.5:
                    events.append(event([Explanation(kinds.LATE, *days)]))
                    first[end], kept[start:end] = first[start], False
                    share[end] = exposure[start : end + 1].sum() / (last[end] - first[end] + 1)
            else:
                silence = Explanation(kinds.UNREPORTED, *days, chance=1 - real.chance)
                events.append(event([silence, real]))
        merged = reports.assign(first_day=first, share=share)
        return merged[kept].reset_index(drop=True), events


def _overlaps(reports: pd.DataFrame, first_day: int, last_day: int) -> Array:
    return (reports.first_day.to_numpy() <= last_day) & (reports.last_day.to_numpy() >= first_day)


def _exposure(reports: pd.DataFrame) -> Array:
    return ((reports.last_day - reports.first_day + 1) * reports.share).to_numpy()
