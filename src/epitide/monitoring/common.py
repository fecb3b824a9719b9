"""What the latest counts of pooled regions have in common, faults of reporting included.

A jump that all regions share is one piece of evidence, however many regions show it. So their
common level is screened like one series, and every region takes the events that are found there.
Weekly counts are also screened against that level; daily ones share only shifts, since each
region tells its own outliers better.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.monitoring.anomalies import CORE
from epitide.monitoring.explanations import DISCOUNTED, REAL, SHIFT, Event, aligned
from epitide.monitoring.history import COMPLETE, FEWEST_COUNTS, Common, screening_of
from epitide.monitoring.settings import Monitoring
from epitide.parts.calendar import Calendar, day_numbers
from epitide.tables import Tables

_ENOUGH = 30  # cases in a count; smaller regions are added up until they have so many
_FEWEST_SERIES = 3  # for their median to ignore a fault of one
_NATIONAL_SHIFTS = 8  # times the odds: of the jumps that all regions share, many are of rules
_NEVER_ZERO = 10  # cases in a usual count, beside which a zero is a missed report


def common_to(regions: Sequence[Tables], spec: Monitoring) -> Common | None:
    """None if there are too few regions or counts."""
    counts = pd.concat([each["cases"] for each in regions], keys=range(len(regions)))
    counts = counts.reindex(columns=["first_date", "last_date", "count", *COMPLETE])
    counts = counts.fillna(COMPLETE).dropna().droplevel(1)
    first, last = day_numbers(counts.first_date), day_numbers(counts.last_date)
    step = int((last - first).min()) + 1
    counts = counts.assign(first_day=first, last_day=last, whole=counts["count"] / counts.share)
    counts = counts[(last - first < 1.2 * step) & (last > last.max() - 2 * CORE * step)]
    counts = counts[counts.share > 0.1]
    whole = counts.pivot(columns="last_day", values="whole").T
    series = _large_enough(whole.mask((whole == 0) & (_smoothed(whole) > _NEVER_ZERO)))
    series = series[series.count(axis="columns") >= max(series.shape[1] / 2, _FEWEST_SERIES)]
    if len(series) < FEWEST_COUNTS:
        return None
    logs = np.log(series + 0.5)
    smooth = _smoothed(logs)
    level = smooth.diff().median(axis=1).fillna(0).cumsum() + (logs - smooth).median(axis=1)

    reports = counts.groupby("last_day")[["first_day", "share_sd"]].median().loc[level.index]
    scale = whole.loc[level.index].sum(axis=None) / np.exp(level).sum()
    reports = reports.reset_index().assign(
        count=(scale * np.exp(level)).to_numpy(), imported=0.0, share=1.0
    )
    screening = screening_of(spec, _calendar(regions), clusters=False, late_shifts=_NATIONAL_SHIFTS)
    events = replace(screening, treat=True)(reports.astype({"first_day": int})).events
    wanted = (SHIFT,) if step == 1 else (SHIFT, *DISCOUNTED)
    found = [
        _shared(each)
        for each in aligned(events, int(last.max()))
        if not each.declared and any(one.kind in wanted for one in each.explanations)
    ]
    return Common(level if step > 1 else None, found)


def _shared(found: Event) -> Event:
    """A real step needs no size, since the regions' baselines will hold it."""
    sizeless = (replace(one, size=0.0) if one.kind == REAL else one for one in found.explanations)
    return Event(tuple(sizeless), shared=True)


def _smoothed(table: pd.DataFrame) -> pd.DataFrame:
    return table.rolling(7, 1, center=True).mean()


def _large_enough(counts: pd.DataFrame) -> pd.DataFrame:
    """With the small regions added up in turn. Those that have a count stand for the rest."""
    usual = counts.mean().sort_values()
    enough = max(min(_ENOUGH, usual.sum() / (2 * _FEWEST_SERIES)), 1)
    sums = usual.clip(upper=enough).cumsum().round(6) // enough
    present = counts.notna().mul(usual).T.groupby(sums).sum().T
    return counts.T.groupby(sums).sum().T / present * usual.groupby(sums).sum()


def _calendar(regions: Sequence[Tables]) -> Calendar:
    """The holidays of at least a third of the regions."""
    dates = [day_numbers(each["holidays"].date) for each in regions if "holidays" in each]
    days, times = np.unique(np.concatenate([np.zeros(0, int), *dates]), return_counts=True)
    return Calendar(days[3 * times >= len(regions)])
