"""The paper's model's data, with weeks counted back from the last day.

A stream that is not fitted by day keeps each week's latest value: neighbouring 7-day sums, or
counts of beds, are mostly of the same people. `<stream>_day` says on which day each value falls.
"""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.models.censoring import BOUNDS
from epitide.models.hierarchical_extended.settings import ExtendedPriors, HierarchicalExtended
from epitide.models.streams.under_way import onsets_per_count
from epitide.parts.priors import LogNormal

_USUAL_PEAK = 2e-3  # daily infections for each person
_BOUNDLESS = 1e15  # people


def by_week(daily: xr.Dataset, spec: HierarchicalExtended) -> xr.Dataset:
    """From the streams by day."""
    data = daily.drop_vars(["period_of_day", "period"]).assign_coords(
        week=daily.date.to_numpy()[::-7][::-1]
    )
    data = data.sel(measure=list(spec.measures))
    if spec.covariates:
        values = daily.in_force.sel(measure=list(spec.covariates))
        data["covariates"] = values.rename(measure="covariate")
    for name in spec.streams.present():
        delay = daily[f"{name}_delay"].mean(f"{name}_weekday")  # weekdays are learned instead
        data = data.assign({f"{name}_delay": delay, **_cells(daily, spec, name)})
    return _with_wastewater_unit(data, spec) if spec.streams.wastewater else data


def _with_wastewater_unit(data: xr.Dataset, spec: HierarchicalExtended) -> xr.Dataset:
    """A concentration over its `wastewater_unit` is like a count, whatever unit it came in."""
    if "relative" in data:  # infections in an arbitrary unit deplete no population
        per_onset = 1 / onsets_per_count(data, spec, "wastewater")
        data = data.assign(population=xr.full_like(data.population, _BOUNDLESS, float))
    else:
        per_onset = (data.wastewater.max("date").fillna(1) / (_USUAL_PEAK * data.population)).values
    return data.assign(wastewater_unit=("region", per_onset / spec.priors.ratio.median))


def r0_prior(data: xr.Dataset, spec: HierarchicalExtended) -> LogNormal:
    """Mid-epidemic, immunity and caution have lowered it, which the default must allow for."""
    lowered = "lead_in" in data and spec.priors.r0 == ExtendedPriors().r0
    return LogNormal(median=1.5, sd=0.6) if lowered else spec.priors.r0


def _cells(
    daily: xr.Dataset, spec: HierarchicalExtended, name: str
) -> dict[str, tuple[tuple[str, str], Array]]:
    names = [name, *(f"{name}_{end}" for end in BOUNDS if f"{name}_{end}" in daily)]
    (days, regions), values = (
        daily[name].shape,
        [pd.DataFrame(daily[each].to_numpy()) for each in names],
    )
    day = np.repeat(np.arange(days)[:, None], regions, axis=1)
    if spec.by_day(name):
        return {f"{name}_day": (("date", "region"), day)}
    ends = day[::-7][::-1]
    if spec.streams.present()[name].counts == "daily":
        day, values = ends, [each.rolling(7).sum() for each in values]
    else:
        latest = np.maximum.accumulate(np.where(values[0].notna(), day, -7))[ends[:, 0]]
        day = np.where(latest > ends - 7, latest, ends)
    picked = [np.take_along_axis(each.to_numpy(), day, axis=0) for each in values]
    if np.isnan(picked[0]).all():
        raise InputError(f"{name}: no week has a count on each of its days. Set weekly: false.")
    found = dict(zip([*names, f"{name}_day"], [*picked, day], strict=True))
    return {key: (("week", "region"), each) for key, each in found.items()}
