"""Log R as the weekly growth of counts measures it, with an error that is nearly Gaussian."""

from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array
from epitide.estimators.growth import reproduction_number
from epitide.monitoring.history import History, daily_rates
from epitide.parts.delays import moments

BLOCK = 26  # weeks; a region's own course is taken as independent between blocks

_UNKNOWN = 1e4  # the variance of a missing week's log count


@dataclass(frozen=True)
class Measured:
    totals: Array  # by week, from the one before the first value; NaN if most of it is missing
    values: Array  # (block, week)
    counting: Array  # (block, week, week): their errors' covariance, from finite counts and gaps
    noise: Array  # that from the reporting, as far as screening could tell
    chance: Array  # and that from transmission, were every infection counted


def measured(history: History, days: Array, generation_time: Array, since: float) -> Measured:
    """From each week's counts over those of the week before. None is taken before `since`.

    The totals stay as they were counted: a shift that was found may undo one that was not.
    """
    stream = history.streams["cases"]
    reports, scale = stream.reports, moments(generation_time)[0] / 7
    noisy, doubt = reports.noise**2 * stream.step / 7, reports.share_sd**2 + reports.excused / 7
    columns = reports["count"], reports.imported, noisy * reports.exposure, doubt * reports.exposure
    daily = np.array([daily_rates(reports, each, days).reshape(-1, 7) for each in columns])
    seen = np.isfinite(daily[0]).sum(axis=1)
    totals, imported, noises, doubts = np.nansum(daily, axis=2) / seen.clip(1)
    totals, imported, enough = 7 * totals, 7 * imported, seen >= 4
    known = enough[1:] & enough[:-1] & (days[7::7] >= since)
    level = np.interp(days, reports.last_day, reports.ascertainment).reshape(-1, 7)
    known &= level[1:, -1] == level[:-1, 0]  # growth across a shift is unknown
    growth = np.diff(np.log(totals + 0.5)).clip(-2, 2) / 7
    local = ((totals - imported + 0.5) / (totals + 0.5))[1:]
    values = known * np.log(reproduction_number(growth, generation_time) * local)

    def of_differences(variance: Array) -> Array:
        variance = np.where(enough, variance * scale**2 * 7 / seen.clip(1), 0)
        before, after = (each.reshape(-1, BLOCK, 1) for each in (variance[:-1], variance[1:]))
        shared = after * np.eye(BLOCK, k=1)
        return (before + after) * np.eye(BLOCK) - shared - shared.transpose(0, 2, 1)

    def independent(variance: Array) -> Array:
        return variance.reshape(-1, BLOCK, 1) * np.eye(BLOCK)

    return Measured(
        np.where(enough, totals, np.nan),
        values.reshape(-1, BLOCK),
        of_differences(1 / (totals + 0.5) + doubts) + independent(_UNKNOWN * ~known),
        of_differences(noises),
        independent(1 / (totals - imported + 0.5)[1:]),
    )
