"""Dates without a count whose pattern says that they are not simply unknown."""

from collections.abc import Mapping

import numpy as np

from epitide.arrays import Array
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.series.grid import Series
from epitide.reader.steps import UNIT
from epitide.wording import counted, quoted

_WEEKDAYS = ("Mondays", "Tuesdays", "Wednesdays", "Thursdays", "Fridays", "Saturdays", "Sundays")
_TINY, _SMALL = 3, 8  # mean counts at which a zero is common, and at which it is if cases cluster
_FEW, _MANY, _MANY_SHARE = 3, 8, 0.2  # of the dates without a count, among such counts
_CHANCE = 0.02  # of a run of gaps on one weekday, were they at random
_FEWEST_GAPS, _USUALLY, _ENOUGH = 5, 0.8, 10  # for reports to show that they hold a gap's cases
_MEANINGS = {
    "zero": "--missing zero if they had no cases",
    "accumulate": "--missing accumulate if their cases are in the next report",
    "missing": "--missing missing if their counts are unknown",
}


def refuse_telling_gaps(name: str, groups: Mapping[str, Series]) -> None:
    """A few gaps here and there pass, and are taken as unknown."""
    gapped = {group: each for group, each in groups.items() if np.isnan(each.counts).any()}
    if not gapped:
        return
    if (first := _omitted_zeros(list(groups.values()))) is not None:
        unit = UNIT[next(iter(groups.values())).step]
        raise _refusal(
            f"{name}: the counts are small but hardly ever zero, while many {unit}s have none, "
            f"such as {first}.",
            ("zero", "missing"),
        )
    daily = {group: each for group, each in gapped.items() if each.step == 1}
    slots, always = sum(len(each.days) for each in groups.values()), 0
    for group, series in daily.items():
        place = f"{name}, group {quoted(group)}" if group else name
        weekdays, first, every = _skipped_weekdays(series, slots)
        always += every
        if first is not None or (every and 2 * always >= len(groups)):
            said = " and ".join(", ".join(_WEEKDAYS[k] for k in weekdays).rsplit(", ", 1))
            since = "" if every else f", week after week from {first}"
            likely = ("accumulate", "missing")[:: 1 if _holds_gaps(series) else -1]
            raise _refusal(f"{place}: {said} have no count{since}.", (*likely, "zero"))
        held = _catching_up(series)
        if len(held) >= _FEWEST_GAPS + np.log2(len(groups)) and held.mean() >= _USUALLY:
            raise _refusal(
                f"{place}: after {counted(int(held.sum()), 'gap')} of a day or more, the count is "
                "far above its neighbours.",
                ("accumulate", "missing"),
            )


def _refusal(finding: str, readings: tuple[str, ...]) -> NeedsOptionsError:
    *others, last = (_MEANINGS[each] for each in readings)
    return NeedsOptionsError(
        f"{finding}\nFor the dates without a count, use {', '.join(others)}, or {last}.",
        *({"missing": each} for each in readings),
        either=True,
    )


def _omitted_zeros(groups: list[Series]) -> np.datetime64 | None:
    """The first of the dates that a file would lack if it left out its zeros.

    A cell that is there but empty is weaker evidence than an absent row.
    """
    days, counts, rows, slack = (
        np.concatenate([getattr(each, key) for each in groups])
        for key in ("days", "counts", "rows", "slack")
    )
    around = np.concatenate([_around(each.counts + each.slack / 2) for each in groups])
    unknown, zeros = np.isnan(counts), ((counts == 0) & (slack == 0)).sum()
    absent, tiny, small = unknown & (rows == 0), around <= _TINY, around <= _SMALL
    for gaps, fewest in (
        (absent & tiny, _FEW),
        (absent & small, max(_MANY, _MANY_SHARE * small.sum())),
        (unknown & tiny, max(_MANY, _MANY_SHARE * tiny.sum())),
    ):
        if gaps.sum() >= max(fewest, 20 * zeros):
            return np.datetime64(days[gaps].min())
    return None


def _around(counts: Array) -> Array:
    """The mean of the two counts before each date and the two from it on."""
    known = np.flatnonzero(~np.isnan(counts))
    if not len(known):
        return counts
    nearest = np.searchsorted(known, np.arange(len(counts)))[:, None] + np.arange(-2, 2)
    return np.abs(counts[known[nearest.clip(0, len(known) - 1)]]).mean(axis=1)


def _short_gaps(series: Series) -> tuple[Array, Array]:
    """The slots of the reports that follow a gap of under a week, and those gaps' days."""
    known = np.flatnonzero(~np.isnan(series.counts))
    lengths = np.diff(known) - 1
    short = (lengths > 0) & (lengths < 7)
    return known[1:][short], lengths[short]


def _skipped_weekdays(series: Series, slots: int) -> tuple[Array, np.datetime64 | None, bool]:
    """The weekdays that lack a count week after week; from when, if that is no chance among so
    many `slots`; and whether they always do."""
    ends, lengths = _short_gaps(series)
    edges = np.zeros(len(series.days) + 1, int)
    edges[ends - lengths], edges[ends] = 1, -1
    gaps, known = edges.cumsum()[:-1] > 0, ~np.isnan(series.counts)
    weekday = (series.days.astype(int) + 3) % 7  # 1970 began on a Thursday
    lacking, given = (np.bincount(weekday, each, 7) for each in (gaps, known))
    usual = np.argsort(lacking)[:5]
    share = (lacking[usual].sum() + 0.5) / ((lacking + given)[usual].sum() + 1)
    weeks = max(3, int(np.ceil(np.log(_CHANCE / slots) / np.log(share))))
    span = max(len(gaps) - 7 * (weeks - 1), 0)
    starts = np.flatnonzero(np.all([gaps[7 * k :][:span] for k in range(weeks)], axis=0))
    never = np.flatnonzero((given == 0) & (lacking > 0))
    every = bool(lacking[never].sum() >= 3)
    first = series.days[starts[0]] if len(starts) else None
    return never if every else np.unique(weekday[starts]), first, every


def _catching_up(series: Series) -> Array:
    """For each short gap among ample counts, whether the next is nearer to holding it than not."""
    ends, lengths = _short_gaps(series)
    plain = series.counts.copy()
    plain[ends] = np.nan
    usual = _around(plain)[ends]
    held = (series.counts[ends] > (1 + lengths / 2) * usual)[usual >= _ENOUGH]
    return held


def _holds_gaps(series: Series) -> bool:
    """Whether reports after a longer gap are larger, as they are if they hold its cases."""
    known = np.flatnonzero(~np.isnan(series.counts))
    changes = np.diff(np.log(series.counts[known[1:]].clip(0) + 0.5))
    of_spans = np.diff(np.log(np.diff(known)))
    return bool(2 * changes @ of_spans >= of_spans @ of_spans)
