"""The share of infections that a signal sees."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr
from scipy import special

from epitide.arrays import Array
from epitide.parts.composition.component import Effect
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Periods, Timeline
from epitide.parts.priors import Beta, Normal, Uncertain, centre
from epitide.parts.transmission.covariates import Columns, columns_of


@dataclass(frozen=True, eq=False)
class Ascertainment(Effect):
    """Each region's ratio of a signal to its infections. A normal prior is cut at zero.

    Args:
        periods: In each of which it has its own value: their length in days, or the dates on which
            a new one begins.
        covariates: Of its logit, as for `Covariates`, each with this `effect`.
    """

    prior: Uncertain = Beta(a=1, b=1)
    periods: Periods | None = None
    covariates: Columns | None = None
    effect: Uncertain = Normal(mean=0, sd=1)
    name: str = "share"

    @cached_property
    def columns(self) -> xr.DataArray | None:
        return None if self.covariates is None else columns_of(self.covariates, "Ascertainment")

    def usual(self, timeline: Timeline) -> float:
        return centre(self.prior) or 1

    def build(self, frame: Frame) -> Tensor:
        share = self._share(frame)
        if self.periods is not None:
            share = frame.take(share, frame.period(self.periods)[0] * frame.width + frame.region)
        if self.columns is None:
            return share
        design, names = frame.lookup(self.columns), self.columns[self.columns.dims[-1]].to_numpy()
        effect = frame.parameter(f"{self.name}_effect", self.effect, frame.dim("covariate", names))
        return share / (
            share + (1 - share) * frame.linear(-design.reshape(-1, len(names)), effect).exp()
        )

    def simulate(self, run: Run) -> Array:
        share = self._drawn(run)
        if self.periods is not None:
            share = share[run.period(self.periods)[0], run.region]
        if self.columns is None:
            return share
        effect = run.parameter(f"{self.name}_effect", self.effect, self.columns.shape[-1])
        return special.expit(special.logit(share) + run.lookup(self.columns) @ effect)

    def first(self, frame: Frame) -> Tensor:
        """Each region's on the first day, without the covariates."""
        if self.periods is None:
            return self._share(frame)
        places = frame.period(self.periods)[0][0] * frame.width + frame.region[0]
        return frame.take(self._share(frame), places)

    def drawn_first(self, run: Run) -> Array:
        share = self._drawn(run)
        return (
            share if self.periods is None else share[run.period(self.periods)[0][0], run.region[0]]
        )

    def _share(self, frame: Frame) -> Tensor:
        def declare() -> Tensor:
            start, dims = self.usual(frame) * np.asarray(frame.ratio), [frame.region_dim]
            if self.periods is not None:
                dims.insert(0, frame.dim(f"{frame.prefix}period", frame.period(self.periods)[1]))
            start = start.clip(1e-3, 0.9) if isinstance(self.prior, Beta) else start
            return frame.positive(self.name, self.prior, tuple(dims), start=start)

        return frame.once((self, frame.prefix, "share"), declare)

    def _drawn(self, run: Run) -> Array:
        shape = [run.width] if self.periods is None else [run.period(self.periods)[1], run.width]
        key = self, run.prefix
        return run.once(key, lambda: run.positive(self.name, self.prior, *shape))
