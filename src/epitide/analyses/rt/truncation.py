"""How complete each count is under a stated lag of reports, given when the counts stood."""

import numpy as np
import pandas as pd

from epitide.analyses.rt.options import Options
from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.delays import mean_delay
from epitide.reader import Counts
from epitide.reader.delays import Lag

LEAST_SHARE = 1e-6

_DOUBT = 0.15  # of a stated truncation: the sd of a share's log, over that log
_COMPLETE = 0.99  # a share from which it no longer matters how much later the counts stood
_WEEK = pd.Timedelta(days=7)


def stood_on(
    read: Counts, options: Options, truncation: Lag, version: pd.Timestamp | None
) -> pd.Timestamp:
    """The day on which the counts were as they are. `version` is the date that they came with.

    A count cannot have stood before the file's last, even if `until` or a reference date left that
    one out. How much later it stood is asked for wherever that matters and the file does not say.
    """
    reach = read.reach or read.table.last_date.max()
    stated = pd.Timestamp(options.as_of) if options.as_of else version
    if options.as_of and stated and stated < (last := _last_begun(read, reach)):
        raise InputError(
            f"{read.name}: has a count for {last:%Y-%m-%d}, which had not come on {options.as_of}. "
            "Give --as-of the day on which this file was made."
        )
    if read.step == 7 and not truncation.weights[np.arange(len(truncation.weights)) % 7 > 0].any():
        # A lag in whole weeks counts releases, each of which adds a week, whatever its date.
        if stated and stated < reach:
            return stated
        return reach + max(((stated or reach) - reach) // _WEEK - 1, 0) * _WEEK
    if stated and (options.as_of or read.step == 1 or stated != reach):
        return stated
    later = options.reference_date and pd.Timestamp(options.reference_date) > reach
    counted = read.table.dropna(subset="count")
    if (read.step == 1 and not later) or _shares(counted, reach, truncation).min() >= _COMPLETE:
        return reach
    remedy = "Give --as-of the day on which the file was made"
    if stated:
        remedy += ", or date each version by that day, or drop --truncation to learn it from them"
    raise InputError(
        f"{read.name}: --truncation needs the day on which the counts stood, and the file shows "
        f"only that they reach {reach:%Y-%m-%d}. {remedy}."
    )


def truncated(table: pd.DataFrame, as_of: pd.Timestamp, truncation: Lag) -> pd.DataFrame:
    """With each count's `share`, and the sd of that share's log."""
    share = _shares(table, as_of, truncation)
    doubt = np.hypot(_DOUBT, 2 * truncation.errors[0] / max(mean_delay(truncation.weights), 0.5))
    return table.assign(share=share, share_sd=-doubt * np.log(share))


def _shares(table: pd.DataFrame, as_of: pd.Timestamp, truncation: Lag) -> Array:
    """A day's count is complete as far as its reports have had time to come."""
    youngest, oldest = (
        (as_of - table[key]).dt.days.to_numpy() for key in ("last_date", "first_date")
    )
    by_age = np.cumsum(truncation.weights)
    so_far: Array = np.append(0, np.cumsum(np.pad(by_age, (0, max(oldest.max(), 0)), "edge")))
    share = (so_far[(oldest + 1).clip(0)] - so_far[youngest.clip(0)]) / (oldest + 1 - youngest)
    return share.clip(LEAST_SHARE, 1).round(9)


def _last_begun(read: Counts, reach: pd.Timestamp) -> pd.Timestamp:
    """The first day of the file's last count. Empty rows at its end are no counts."""
    if reach > read.table.last_date.max():
        return reach - pd.Timedelta(days=read.step - 1)
    return pd.Timestamp(read.table.dropna(subset="count").first_date.max())
