"""Daily rows that each hold a week's cases, and so would count every case seven times."""

from collections.abc import Iterable

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.options import ReadOptions
from epitide.reader.series.grid import Series
from epitide.wording import quoted

_ROUGH = -0.25  # an autocorrelation of daily changes; raw noise gives -0.5, and a rolling sum 0
_SURE = 3.3  # standard errors by which a change must be undone a week later, in an unnamed sum
_FEWEST = 56  # days, for that


def refuse_rolling_sums(
    name: str, column: str, groups: Iterable[Series], options: ReadOptions
) -> None:
    """A day's noise leaves a rolling sum a week later, where it leaves raw counts the next day."""
    counts = max((each.counts for each in groups), key=np.nansum)
    changes = np.diff(np.sqrt(counts.clip(0)))
    if _autocorrelation(changes, 1) < _ROUGH:
        return
    days = int(np.isfinite(changes).sum())
    undone = days >= _FEWEST and _autocorrelation(np.diff(changes), 7) < -_SURE * np.sqrt(2 / days)
    if (named := vocabulary.ROLLING.search(column)) or (undone and options.cumulative is None):
        raise InputError(
            f"{name}: column {quoted(column)} {'is named and looks' if named else 'looks'} like a "
            "rolling sum or average, whose days are not separate counts. Give raw counts, or keep "
            "every seventh sum and use --week-date end. If each is one day's own count, "
            + ("rename the column." if named else "use --no-cumulative.")
        )


def _autocorrelation(values: Array, lag: int) -> float:
    """With the largest fifth of the values cut down, so that no holiday or backlog decides it."""
    if not np.isfinite(values).any():
        return 0.0
    values = np.nan_to_num(values - np.nanmean(values))
    values = values.clip(-(most := np.quantile(np.abs(values), 0.8)), most)
    return float(values[lag:] @ values[:-lag] / max(values @ values, 1e-12))
