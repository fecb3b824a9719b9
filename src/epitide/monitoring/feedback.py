"""The covariates of `epitide.parts.transmission.feedback`, from weekly counts."""

import numpy as np
import pandas as pd
from scipy import signal

from epitide.arrays import Array
from epitide.parts.transmission.feedback import HALF_LIVES

_FEW = 20  # cases a week, at which a region counts half in the incidence of all


def fading_means(totals: Array) -> tuple[Array, Array]:
    """Of (region, week) totals with gaps, as (half-life, region, week); and their weights."""
    parts = np.nan_to_num(totals), 1.0 * np.isfinite(totals)
    sums, weeks = (
        np.array([signal.lfilter([1], [1, -(0.5 ** (1 / life))], each) for life in HALF_LIVES])
        for each in parts
    )
    return sums / weeks.clip(1e-300), weeks


def excess(totals: Array, populations: list[float | None]) -> Array:
    """By head, or if any population is unknown, by each region's mean count. Gaps hold it still."""
    weekly = pd.DataFrame(totals.T)
    sizes = np.array(populations) if all(populations) else weekly.mean().to_numpy() + 1
    incidence, weights = np.log((weekly.ffill() + 1) / sizes), (weekly / (weekly + _FEW) + 1e-9)
    usual = (incidence * weights.ffill()).sum(axis="columns") / weights.ffill().sum(axis="columns")
    return incidence.sub(usual, axis="index").where(weekly.notna()).ffill().fillna(0).to_numpy().T
