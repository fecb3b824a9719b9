"""The paper's model's data, with weeks and knots counted back from the last day.

A stream that is not fitted by day keeps each week's latest value: neighbouring 7-day sums, or
counts of beds, are mostly of the same people. `<stream>_day` says on which day each value falls.
"""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.models.censoring import BOUNDS
from epitide.models.hierarchical import data as papers
from epitide.models.hierarchical.under_way import onsets_per_count
from epitide.models.hierarchical_extended.settings import ExtendedPriors, HierarchicalExtended
from epitide.models.view import View
from epitide.parts.priors import LogNormal
from epitide.tables import Tables

TABLES = papers.TABLES

_USUAL_PEAK = 2e-3  # daily infections for each person
_BOUNDLESS = 1e15  # people


def assemble(tables: Tables, spec: HierarchicalExtended, view: View) -> xr.Dataset:
    return by_week(papers.assemble(tables, spec.papers(), view), spec)


def by_week(daily: xr.Dataset, spec: HierarchicalExtended) -> xr.Dataset:
    """From the data of `spec.papers()`."""
    data = with_calendar(daily.drop_vars(["period_of_day", "period"]), spec)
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
        per_onset = 1 / onsets_per_count(data, spec.papers(), "wastewater")
        data = data.assign(population=xr.full_like(data.population, _BOUNDLESS, float))
    else:
        per_onset = (data.wastewater.max("date").fillna(1) / (_USUAL_PEAK * data.population)).values
    return data.assign(wastewater_unit=("region", per_onset / spec.priors.ratio.median))


def with_calendar(data: xr.Dataset, spec: HierarchicalExtended) -> xr.Dataset:
    dates, spacing = data.indexes["date"], pd.Timedelta(weeks=spec.drift_weeks)
    count = -((dates[0] - dates[-1]) // spacing) + 1
    knots = pd.date_range(end=dates[-1], periods=count, freq=spacing, unit=dates.unit)
    return data.assign_coords(week=dates[::-7][::-1].to_numpy(), knot=knots.to_numpy())


def days_of(data: xr.Dataset, dim: str) -> Array:
    """The weeks' last days, or the knots, as numbers of days since the first."""
    return (data.indexes[dim] - data.indexes["date"][0]).days.to_numpy()


def is_early(data: xr.Dataset, spec: HierarchicalExtended) -> Array:
    """By week and region. An epidemic that was under way at the start has no early weeks."""
    since = days_of(data, "week")[:, None] - data.start.to_numpy()
    return (since >= 0) & (since < 7 * spec.early_weeks) & (np.asarray(data.get("lead_in", 0)) == 0)


def r0_prior(data: xr.Dataset, spec: HierarchicalExtended) -> LogNormal:
    """Mid-epidemic, immunity and caution have lowered it, which the default must allow for."""
    lowered = "lead_in" in data and spec.priors.r0 == ExtendedPriors().r0
    return LogNormal(median=1.5, sd=0.6) if lowered else spec.priors.r0


def seasons(data: xr.Dataset) -> Array:
    """The cosine and sine of the time of year, by day."""
    angle = 2 * np.pi * (data.indexes["date"].day_of_year.to_numpy() - 1) / 365.25
    return np.column_stack([np.cos(angle), np.sin(angle)])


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
