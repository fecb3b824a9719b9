"""One series of counts, on a daily axis that starts early enough to hold its first infections.

Each count covers the days from `first_date` to `last_date`, which by default are both its `date`.
"""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.censoring import bounds_of, with_middles
from epitide.models.layouts import COUNTS, Layout
from epitide.models.renewal.settings import Renewal
from epitide.models.reports import require_longer_than_delay
from epitide.models.view import View
from epitide.parts.delays import by_weekday, mean_delay, weights_of
from epitide.tables import Tables

TABLES = {"cases": Layout({"date": "date", "count": "count"}, COUNTS)}

_FEWEST_COUNTS = 4


def assemble(tables: Tables, spec: Renewal, view: View) -> xr.Dataset:
    table, source = with_middles(tables["cases"]), grids.place(tables, "cases")
    grids.require(tables, "cases", ~(table["count"] < 0), "count", "a count cannot be negative")
    grids.require_unique(tables, "cases", ["date"])
    if "last_date" not in table:
        table = table.assign(first_date=table.date, last_date=table.date)
    whole = table.dropna(subset="count").set_index("last_date").sort_index()
    seen = grids.window(whole, view.updated(horizon=0), 1, _FEWEST_COUNTS, source).dropna(
        subset="count"
    )
    covers = ((seen.index - pd.DatetimeIndex(seen.first_date)).days + 1).to_numpy()
    counts, first = seen["count"].to_numpy(float), seen.first_date.min()

    generation_time = weights_of(spec.generation_time)
    delay = by_weekday(weights_of(spec.delay), spec.weekday_shares, spec.weekday_shifts)
    _refuse_what_cannot_be_fitted(counts, covers, mean_delay(delay[0]), spec, source)
    bounds = bounds_of(seen, "count", "report_date", seen.get)
    if bounds and (spec.method == "exact" or view.smoothing != "none"):
        raise InputError(
            f"{source}: some counts are hidden, and the exact sampler and smoothing need each one. "
            "Use the method nuts."
        )
    if view.smoothing != "none":
        counts = _smoothed(counts, seen.index, view)

    lead = max(delay.shape[1] - 1, spec.burn_in, 1) + len(generation_time) - 1
    dates = pd.date_range(first - pd.Timedelta(days=lead), seen.index[-1], unit="ns")
    before = whole["count"].loc[first - pd.Timedelta(days=7) : first - pd.Timedelta(days=1)]
    early = before.mean() if len(before) == 7 else counts[:7].sum() / covers[:7].sum()
    return xr.Dataset(
        {
            "count": ("report_date", counts),
            **bounds,
            "covers": ("report_date", covers),
            "generation_time": ("generation_lag", generation_time),
            "delay": (("weekday", "lag"), spec.detected * delay),
            "seed_mean": spec.seed_mean or max(early, 0.2) / spec.detected,
        },
        {"date": dates, "report_date": seen.index.to_numpy()},
    )


def _refuse_what_cannot_be_fitted(
    counts: np.ndarray, covers: np.ndarray, delay: float, spec: Renewal, source: str
) -> None:
    if not counts.any():
        raise InputError(f"{source}: every count is zero, so there is nothing to estimate.")
    require_longer_than_delay(covers.sum(), delay, source)
    if spec.method == "exact" and (covers > 1).any():
        raise InputError(
            f"{source}: some counts cover {covers.max()} days, and the exact sampler needs daily "
            "ones. Use the method nuts."
        )


def _smoothed(counts: np.ndarray, dates: pd.DatetimeIndex, view: View) -> np.ndarray:
    """Whole counts without their weekday pattern (section 3.4)."""
    from epitide.estimators.smoothing import SMOOTHERS

    days = (dates - dates[0]).days.to_numpy()
    full = np.interp(np.arange(days[-1] + 1), days, counts)
    smooth = SMOOTHERS[view.smoothing](full)
    return np.diff(np.round(np.cumsum(smooth[days])), prepend=0)  # keeps the total of low counts
