"""A stream's counts, with its reporting faults recognised before any fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.checks.runs import runs
from epitide.models.monitor import anomalies
from epitide.models.monitor.silences import silent

LATE, UNREPORTED = "late", "unreported"  # zeros that a later count holds, and those that none does
FAULTS = ["kind", "first_date", "last_date"]

_WORKING_DAYS = 2  # after a holiday, on which its counts may turn up
_LEAST_SHARE = 0.02  # of a count that must be in for it to be used


@dataclass(frozen=True)
class Stream:
    """Days are numbered from 1970.

    Each of the `reports` has `first_day`, `last_day`, `count`, `imported`, the `share` of it that
    has been reported and that share's `share_sd`, whether it is `used`, and from the screening a
    rough `noise`, its `exposure` in usual days, and the variance that a holiday has `excused`.
    If some are hidden, all have a `lower` and an `upper`, and a range's width is excused too.
    """

    reports: pd.DataFrame
    faults: pd.DataFrame
    step: int


def day_numbers(dates: object) -> Array:
    return np.asarray(dates, "datetime64[D]").astype(int)


def dates_of(days: object) -> Array:
    return np.asarray(days).astype("datetime64[D]").astype("datetime64[ns]")


def holiday_effects(holidays: Array, days: Array) -> tuple[Array, Array]:
    """As (day, holiday): where each holiday's counts are missed, and where they may turn up."""
    closed = holidays.astype("datetime64[D]")
    first = np.busday_offset(closed + np.timedelta64(1, "D"), 0, roll="forward", holidays=closed)
    later = [np.busday_offset(first, each, holidays=closed) for each in range(_WORKING_DAYS)]
    caught_up = sum(days[:, None] == day_numbers(each) for each in later) / _WORKING_DAYS
    return 1.0 * (days[:, None] == holidays), np.asarray(caught_up)


def screened(
    reports: pd.DataFrame, holidays: Array, generation_time: Array, delay: Array, screen: bool
) -> Stream:
    """`reports` has the first six of the columns that `Stream` lists, and no missing count."""
    step = int((reports.last_day - reports.first_day + 1).min())
    reports = reports.reset_index(drop=True).assign(used=lambda each: each.share >= _LEAST_SHARE)
    merged, faults = _without_silences(reports)
    reports = merged if screen else reports
    reports = reports.assign(
        exposure=_exposure(reports), noise=0.1, excused=_excused(reports, holidays)
    )
    if "lower" in reports:
        reports["excused"] += np.log((reports.upper + 0.5) / (reports.lower + 0.5)) ** 2 / 12
    used = reports[reports.used]
    if len(used) > 1:
        given = used.assign(excused=used.excused + used.share_sd**2)
        verdict = anomalies.find(given, generation_time, delay)
        reports.loc[used.index, "noise"] = verdict.noise
        reports.loc[used.index, "exposure"] *= verdict.weekday
        for each in verdict.anomalies:
            rows = used.iloc[each.rows[:1] if each.kind == anomalies.SHIFT else each.rows]
            faults.append((each.kind, rows.first_day.min(), rows.last_day.max()))
            reports.loc[rows.index, "used"] &= each.kind == anomalies.SHIFT or not screen
    table = pd.DataFrame(faults, columns=FAULTS).sort_values("first_date", ignore_index=True)
    dated = {name: dates_of(table[name].to_numpy(int)) for name in ("first_date", "last_date")}
    return Stream(reports, table.assign(**dated), step)


def _exposure(reports: pd.DataFrame) -> Array:
    return ((reports.last_day - reports.first_day + 1) * reports.share).to_numpy()


def _without_silences(reports: pd.DataFrame) -> tuple[pd.DataFrame, list[tuple]]:
    """Zeros for a missed report join the next count, if that follows straight on."""
    first, last = reports.first_day.to_numpy().copy(), reports.last_day.to_numpy()
    exposure, used, faults = _exposure(reports), reports.used.to_numpy().copy(), []
    share, kept = reports.share.to_numpy().copy(), np.ones(len(reports), bool)
    for start, end in runs(
        silent(np.asarray(reports.get("upper", reports["count"])), last, exposure)
    ):
        joins = end < len(first) and (first[start + 1 : end + 1] == last[start:end] + 1).all()
        faults.append((LATE if joins else UNREPORTED, first[start], last[end - 1]))
        if joins:
            first[end], kept[start:end] = first[start], False
            share[end] = exposure[start : end + 1].sum() / (last[end] - first[end] + 1)
        else:
            used[start:end] = False
    merged = reports.assign(first_day=first, share=share, used=used)
    return merged[kept].reset_index(drop=True), faults


def _excused(reports: pd.DataFrame, holidays: Array) -> Array:
    """The variance that holidays add to each log count."""
    days = np.arange(reports.first_day.min(), reports.last_day.max() + 1)
    missed, caught_up = holiday_effects(holidays, days)
    so_far = np.append(0, np.cumsum(missed.sum(axis=1) + 0.5 * caught_up.sum(axis=1)))
    within = so_far[reports.last_day - days[0] + 1] - so_far[reports.first_day - days[0]]
    return (within / (reports.last_day - reports.first_day + 1).to_numpy()) ** 2
