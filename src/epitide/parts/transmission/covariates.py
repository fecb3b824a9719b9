"""Known series that lower log R in proportion to their values."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.component import Prefixed, Term
from epitide.parts.composition.forms import Factor, Frame, Run, Tensor
from epitide.parts.composition.timeline import dated, days_of
from epitide.parts.priors import Normal, Uncertain, centre
from epitide.parts.transmission.identifiability import require_identifiable

type Columns = Mapping[str, Any] | pd.DataFrame | xr.DataArray

_LONG_AGO = pd.Timestamp("1700-01-01")


@dataclass(frozen=True, eq=False)
class Covariates(Prefixed, Term):
    """Each unit of a covariate lowers log R by its `effect`.

    Args:
        table: A DataFrame with a column for each covariate, indexed by date, or with a column
            `date` and perhaps `region`. Each value holds until the next date, in a forecast too.
            Or a dict from each name to the first date on which it is 1, or to its first and last.
        effect: The prior of each effect.
        regional_sd: If given, each region has its own effects, with this sd around the common ones.
        idle: Whether to allow one that has not changed yet, so that its effect is its prior's.
    """

    table: Columns
    effect: Uncertain = Normal(mean=0, sd=0.5)
    regional_sd: Uncertain | None = None
    idle: bool = False
    dim: ClassVar[str] = "covariate"
    parameter: ClassVar[str] = "covariate_effect"

    @cached_property
    def values(self) -> xr.DataArray:
        return columns_of(self.table, type(self).__name__)

    @property
    def names(self) -> list[str]:
        return self.values[self.values.dims[-1]].to_numpy().tolist()

    def build(self, frame: Frame) -> Factor:
        import pymc as pm

        from epitide.parts.coordinates import KinkedSoftplus, Pooled
        from epitide.parts.parameters import Start

        values, count = frame.lookup(self.values), len(self.names)
        if not self.idle and not isinstance(self.effect, int | float):
            planned = " If it is only planned, give idle=True."
            require_identifiable(values[frame.first_r :], self.names, type(self).__name__, planned)
        dim, design = frame.dim(self.dim, self.names), -values.reshape(-1, count)
        effect = self.common(frame, dim)
        if self.regional_sd is None or frame.width == 1:
            return frame.log_linear(design, effect)
        usual = 2 * centre(self.regional_sd, positive=True)
        sd = frame.positive(
            f"{self.parameter}_sd",
            self.regional_sd,
            dim,
            start=usual,
            coordinates=KinkedSoftplus(usual / 3),
        )
        start, dims = Start(0.1, Pooled(0.15)), ("region", dim)
        own = frame.variable(
            pm.Normal, f"regional_{self.parameter}", dims, start, mu=effect, sigma=sd
        )
        of_region = sparse.kron(frame.indicator(frame.region), np.ones((1, count)))
        return frame.log_linear(of_region.multiply(np.tile(design, frame.width)), own)

    def simulate(self, run: Run) -> Array:
        values, effect = run.lookup(self.values).astype(float), self.drawn(run)
        for index, name in enumerate(self.names):
            if name in run.measures:
                values[run.new.start :, :, index] = run.measures[name]
        if self.regional_sd is None or run.width == 1:
            return np.exp(-values @ effect)
        sd = run.positive(f"{self.parameter}_sd", self.regional_sd, len(effect))
        shape = run.width, len(effect)
        own = run.variable(
            f"regional_{self.parameter}", shape, lambda n: run.rng.normal(effect, sd, n)
        )
        return np.exp(-np.einsum("trm,rmd->trd", values, own))

    def common(self, frame: Frame, dim: str) -> Tensor:
        return frame.parameter(self.parameter, self.effect, dim)

    def drawn(self, run: Run) -> Array:
        return run.parameter(self.parameter, self.effect, len(self.names))


def columns_of(table: Columns, place: str) -> xr.DataArray:
    """As (date, column) or (date, region, column)."""
    if isinstance(table, xr.DataArray):
        return table
    if isinstance(table, Mapping):
        table = _in_force(table, place)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{place}: give a DataFrame, or a dict from each name to its first date.")
    if "date" in table:
        table = table.set_index("date")
    by_region = table.groupby("region", sort=False) if "region" in table else [(None, table)]
    found = {}
    for region, part in by_region:
        where = place if region is None else f"{place}, region {region}"
        part = dated(part.drop(columns="region", errors="ignore"), where)
        numbers = part.apply(pd.to_numeric, errors="coerce").astype(float)
        if (holes := np.argwhere(~np.isfinite(numbers.to_numpy()))).size or part.empty:
            cell = (
                f"'{part.columns[holes[0, 1]]}' on {part.index[holes[0, 0]].date()}"
                if holes.size
                else "the table"
            )
            raise InputError(f"{where}: {cell} has no number. Add one, or leave it out.")
        found[region] = numbers
    if None in found:
        return xr.DataArray(found[None], dims=("date", "column"))
    wide = pd.concat(found, axis="columns", sort=True).ffill().bfill()
    labels = {"date": wide.index.to_numpy(), "region": list(found), "column": list(numbers)}
    begun = {"complete_from": max(each.index[0] for each in found.values())}
    return xr.DataArray(wide.to_numpy().reshape(len(wide), len(found), -1), labels, attrs=begun)


def _in_force(periods: Mapping[str, Any], place: str) -> pd.DataFrame:
    day, changes = pd.Timedelta(days=1), {}
    for name, given in periods.items():
        first, *last = days_of(np.ravel(given), f"{place}, {name}: {given!r} is not a date")
        if len(last) > 1 or (last and last[0] < first):
            raise InputError(f"{place}, {name}: give its first date, or its first and its last.")
        changes[name] = pd.Series({_LONG_AGO: 0, first: 1} | {each + day: 0 for each in last})
    return pd.DataFrame(changes).sort_index().ffill().fillna(0)
