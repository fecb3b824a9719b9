"""Whether a column holds running totals, which real agencies revise down now and then."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from epitide.arrays import Array
from epitide.reader import vocabulary
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.layouts.records import Records
from epitide.reader.series.reports import Reports
from epitide.reader.vocabulary import mentions
from epitide.wording import quoted

_MOST_GROUPS, _MOST_REPORTS = 10, 200  # that are weighed
_STALE, _REVISED, _WILD = 0.03, 0.05, 0.03  # chances that a report is so
_PLAUSIBLE, _LIKELY, _SURE = -1, 0, 25  # log odds of running totals
_FEW, _SLIGHT = 3, 0.25  # cases, or a share of the total, that a revision usually takes at most
_EARLY = 0.02  # or a share of the final total, as when the first suspected cases are ruled out
_LAST_FALL = 8  # log odds against a revision as the last report, which late reports explain too
# Gains of the level and of the slope, and the extra coefficient of variation.
_FILTERS = np.array(list(product((0.2, 0.45, 0.7), (0.03, 0.15, 0.4), 0.03 * 2.0 ** np.arange(6))))


def refuse_running_totals(records: Records, stream: str, reports: Iterable[Reports]) -> None:
    column = records.columns[stream]
    groups = [each.kept(~np.isnan(each.counts) & (each.slack == 0)) for each in reports]
    changes = [np.diff(each.counts) for each in groups]
    rises = np.array([(change > 0).sum() for change in changes])
    falls = np.array([(change < 0).sum() for change in changes])
    named = mentions(column or "", vocabulary.TOTALS)
    fewest_rises, rises_per_fall = (1, 4) if named else (3, 20)
    overall = rises.sum() >= max(fewest_rises, rises_per_fall * falls.sum())
    some = (falls == 0) & (rises >= 20)
    rising = rises.sum() >= max(4, 3 * falls.sum()) and _fall_slightly(groups)
    if not (overall or rising or some.any()):
        return
    weighed = groups if overall or rising else [groups[k] for k in np.flatnonzero(some)]
    odds = log_odds(sorted(weighed, key=lambda each: -each.counts.sum())[:_MOST_GROUPS])
    overall |= rising and odds > _PLAUSIBLE
    if not (overall or some.any()):
        return
    how_often = "hardly ever" if overall and falls.any() else "never"
    what = "each series" if records.wide else f"column {quoted(column)}"
    likelier, sure = bool(named or odds > _LIKELY), odds > (_LIKELY if named else _SURE)
    raise NeedsOptionsError(
        f"{records.name}: {what} {how_often} falls{'' if overall else ' in some groups'}, "
        "so it looks cumulative.\n"
        "Use --cumulative to take differences, or --no-cumulative if these are new counts.",
        {"cumulative": likelier},
        *[{"cumulative": not likelier}] * (not sure),
        either=True,
    )


def _fall_slightly(groups: list[Reports]) -> bool:
    """A revision seldom takes away much of a total, and all of them undo little of its growth."""
    before, after = np.concatenate([[each.counts[:-1], each.counts[1:]] for each in groups], axis=1)
    slight = (before - after <= np.maximum(max(_FEW, _EARLY * after.max()), _SLIGHT * before))[
        after < before
    ]
    fallen, risen = (before - after).clip(0).sum(), (after - before).clip(0).sum()
    resting = (after == before).mean() > 0.5  # as once an outbreak is over
    return bool(2 * slight.sum() >= len(slight) and (3 * fallen <= risen or resting))


def log_odds(groups: Iterable[Reports]) -> float:
    """Of running totals against new counts, by how well each reading predicts the next report.

    New counts scatter about a smooth curve. The increments of totals do, and so the totals scatter
    far less. Their falls are rare revisions, whose size is log-uniform up to the total.
    """
    odds = 0.0
    for each in groups:
        counts, days = each.counts[-_MOST_REPORTS:].clip(0), each.days[-_MOST_REPORTS:]
        if len(counts) < 4:
            continue
        changes, gaps = np.diff(counts), np.diff(days).astype(float)
        as_counts = _chances(counts, np.ones(len(counts)))[2:]
        as_rises = _chances(np.where(changes > 0, changes, np.nan), gaps / np.median(gaps), changes)
        revised = _REVISED / (np.abs(changes).clip(1) * (1 + np.log1p(counts[:-1])))
        as_totals = np.where(
            changes[:, None] < 0,
            revised[:, None],
            (1 - _STALE - _REVISED) * as_rises + _STALE * (changes[:, None] == 0),
        )[1:]
        odds += np.log(as_totals).sum(axis=0).max() - np.log(as_counts).sum(axis=0).max()
        odds -= _LAST_FALL * (counts[-1] < 0.98 * counts.max())
    return float(odds)


def _chances(shown: Array, spans: Array, counts: Array | None = None) -> Array:
    """Of each count, as (count, filter), by Holt's smoothing of the logs of those `shown`."""
    of_level, of_slope, variation = _FILTERS.T
    logs = np.log((shown + 0.5) / spans)
    level = np.full(len(_FILTERS), next(iter(logs[~np.isnan(logs)]), 0.0))
    slope, expected = np.zeros(len(_FILTERS)), np.empty((len(logs), len(_FILTERS)))
    for at, value in enumerate(logs):
        expected[at] = level = level + slope
        if not np.isnan(value):  # the first few gains are those of a straight line through all
            early = 2 * (2 * at + 1) / ((at + 1) * (at + 2)), 6 / ((at + 1) * (at + 2))
            error = (value - level).clip(-2, 2)
            level = level + np.maximum(of_level, early[0]) * error
            slope = slope + np.maximum(of_slope * of_level, min(early[1], 0.5)) * error
    expected = (expected + np.log(spans)[:, None]).clip(-1, 40)
    counts = (shown if counts is None else counts).clip(0)[:, None]
    edges = np.log(np.array([counts + 1e-9, counts + 1])) - expected

    def between(scale: Array | float) -> Array:  # under a logistic distribution
        return np.diff(np.tanh(edges / (2 * scale)), axis=0)[0] / 2

    scale = np.sqrt(1.3 * np.exp(-expected) + variation**2) * np.sqrt(3) / np.pi
    return ((1 - _WILD) * between(scale) + _WILD * between(0.7)).clip(1e-300)
