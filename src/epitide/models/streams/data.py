"""Streams of counts, covariates and delays by region, on one calendar."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError, nearest
from epitide.models import grids
from epitide.models.censoring import is_hidden
from epitide.models.layouts import BY_DAY, COUNTS, Layout
from epitide.models.streams.settings import OfStreams, Stream
from epitide.models.view import View
from epitide.parts.transmission.identifiability import require_identifiable
from epitide.tables import Tables

TABLES = {
    "counts": Layout(BY_DAY | {"stream": "text", "count": "number"}, COUNTS),
    "covariates": Layout(BY_DAY, {"others": "number"}),
    "population": Layout({"region": "text", "population": "number"}),
    "delays": Layout(
        {"distribution": "text", "weekday": "text", "day": "count", "weight": "number"}
    ),
}
PER_PEOPLE = 100_000  # a concentration is proportional to onsets among this many
USUAL_SHARE = {"cases": 0.3, "hospital": 0.05, "icu": 0.02}  # of onsets, for first guesses

_WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_TAIL = 5e-4  # of a delay's mass, which is cut off
_OPTIONAL = {"reporting_period": 1.0, "reported_share": 1.0}


def assemble(tables: Tables, spec: OfStreams, view: View) -> xr.Dataset:
    """The view's horizon is left to the forecast."""
    regions, streams = grids.regions(tables, "counts", view), spec.streams.present()
    grids.require_same(tables, "covariates", "region", regions, "counts", extra=True)
    grids.require_unique(tables, "covariates", ["date", "region"])
    grids.require_unique(tables, "counts", ["date", "region", "stream"])
    counts = tables["counts"]
    grids.require(tables, "counts", ~(counts["count"] < 0), "count", "it cannot be negative")

    calendar = _by_region(tables["covariates"].assign(known=1.0), "known", regions).dropna(
        how="all"
    )
    source = grids.place(tables, "covariates")
    known = grids.window(calendar.asfreq("D"), view.updated(horizon=0), 1, 21, source)
    modelled = known.notna().cummax()

    def covariates(names: tuple[str, ...]) -> Array:
        columns = [_covariate(tables, name, modelled) for name in names]
        return np.stack(columns, axis=-1) if names else np.zeros((*modelled.shape, 0))

    measures = covariates(spec.of_r)
    if not view.idle_measures:
        in_force = np.where(modelled.to_numpy()[..., None], measures, np.nan)
        require_identifiable(in_force, spec.of_r, source)
    periods, period = np.unique(covariates(("reporting_period",)), return_inverse=True)
    by_day = ("date", "region")
    data = xr.Dataset(
        {
            "start": ("region", modelled.to_numpy().argmax(axis=0)),
            "population": (
                "region",
                grids.by_label(tables, "population", "population", "region", regions, "counts"),
            ),
            "in_force": ((*by_day, "measure"), measures),
            "period_of_day": (by_day, period.reshape(modelled.shape)),
            "reported_share": (by_day, covariates(("reported_share",))[..., 0]),
            "generation_time": ("generation_lag", _delay(tables, "generation_time", first=1)[0]),
            "incubation": ("incubation_lag", _delay(tables, "incubation")[0]),
        },
        {"date": known.index, "region": regions, "measure": list(spec.of_r), "period": periods},
    )
    if spec.of_reporting:
        data["reporting_covariates"] = (*by_day, "covariate"), covariates(spec.of_reporting)
        data["covariate"] = list(spec.of_reporting)
    if "deaths" in streams:
        data["ifr"] = by_day, covariates(("ifr",))[..., 0]
        valid = tables["covariates"].ifr.between(0, 1, inclusive="right")
        grids.require(tables, "covariates", valid, "ifr", "it must be above 0 and at most 1")
    for name, stream in streams.items():
        # While the first infections are still incubating, the model's concentration is zero.
        late = modelled.shift(spec.seed_days * (name == "wastewater"), fill_value=False)
        data[name] = by_day, _observations(tables, stream, late)
        rows = counts[counts.stream == stream.column]
        data.update(grids.bounds_on(rows, name, pd.DataFrame(data[name].to_pandas()), "region"))
        data[f"{name}_delay"] = (f"{name}_weekday", f"{name}_lag"), _delay(tables, stream.delay)
    return data


def _by_region(table: pd.DataFrame, column: str, regions: list[str]) -> pd.DataFrame:
    return table.pivot(index="date", columns="region", values=column).reindex(columns=regions)


def _covariate(tables: Tables, name: str, modelled: pd.DataFrame) -> Array:
    table, source = tables["covariates"], grids.place(tables, "covariates")
    if name not in table:
        if name in _OPTIONAL:
            return np.full(modelled.shape, _OPTIONAL[name])
        raise InputError(f"{source} has no column '{name}'. {nearest(name, table.columns[2:])}")
    grid = _by_region(table, name, list(modelled)).reindex(modelled.index).astype(float)
    if (holes := np.argwhere((grid.isna() & modelled).to_numpy())).size:
        raise InputError(
            f"{source}: {grid.columns[holes[0, 1]]} has no '{name}' on "
            f"{grid.index[holes[0, 0]].date()}. Covariates need a value on every day: add it."
        )
    return grid.bfill().to_numpy()


def _observations(tables: Tables, stream: Stream, modelled: pd.DataFrame) -> Array:
    table, source = tables["counts"], grids.place(tables, "counts")
    rows = table.stream == stream.column
    if not rows.any():
        hint = nearest(stream.column, grids.labels(table, "stream"))
        raise InputError(f"{source} has no stream '{stream.column}'. {hint}")
    if stream.counts == "concentration":
        valid, rule = ~(table["count"] <= 0), "a concentration must be positive (or left empty)"
        ranges = rows & is_hidden(table)
        grids.require(tables, "counts", ~ranges, "upper", "a concentration cannot be a range")
    else:
        valid, rule = ~(table["count"] % 1 > 0), "a count must be whole"
    grids.require(tables, "counts", valid | ~rows, "count", rule)
    grid = _by_region(table[rows], "count", list(modelled)).reindex(modelled.index).where(modelled)
    values = grid.to_numpy(float, copy=True)
    values[grid.index < pd.Timestamp(stream.since or grid.index[0])] = np.nan
    if stream.counts == "sum_7d":  # overlapping sums share their noise, so keep separate weeks
        for column in values.T:
            free = len(column)
            for day in np.flatnonzero(np.isfinite(column))[::-1]:
                column[day], free = (column[day], day - 7) if day <= free else (np.nan, free)
    if np.isnan(values).all():
        raise InputError(f"{source}: '{stream.column}' has no value in this period. Leave it out.")
    return values


def _delay(tables: Tables, name: str, first: int = 0) -> Array:
    """Weights shaped (weekday, lag), with one row if weekdays do not differ. Each sums to 1."""
    table, source = tables["delays"], grids.place(tables, "delays")
    grids.require(tables, "delays", table.weight >= 0, "weight", "it cannot be negative")
    grids.require_unique(tables, "delays", ["distribution", "weekday", "day"])
    rows = table[(table.distribution == name) & (table.day >= first) & (table.weight > 0)]
    if rows.empty:
        hint = nearest(name, grids.labels(table, "distribution"))
        raise InputError(f"{source} has no weights for the delay '{name}'. {hint}")
    grid = rows.assign(weekday=rows.weekday.str.lower()).pivot(
        index="weekday", columns="day", values="weight"
    )
    if list(grid.index) != ["all"] and set(grid.index) != set(_WEEKDAYS):
        raise InputError(
            f"{source}: '{name}' is given for {', '.join(grid.index)}. Give it for 'all', or for "
            "each of Monday to Sunday."
        )
    grid = grid.loc[_WEEKDAYS] if len(grid) > 1 else grid
    weights = grid.reindex(columns=range(rows.day.max() + 1)).fillna(0).to_numpy()
    left = 1 - weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True)
    weights = weights[:, : (left > _TAIL).any(axis=0).sum() + 1]
    weights = weights[:1] if np.allclose(weights, weights[0]) else weights
    return weights / weights.sum(axis=1, keepdims=True)
