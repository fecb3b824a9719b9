"""The stochastic renewal model (Künsch and Sigrist).

Under NUTS, infections are log-normal with the paper's mean and variance, and counts are independent
given them. That adds Poisson noise which exact detection does not have, so it is an approximation.
The module `exact` samples the paper's own model, and `detection` simulates it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.preset import RenewalPreset, Truth
from epitide.models.renewal import detection
from epitide.models.renewal.data import TABLES, assemble
from epitide.models.renewal.settings import Renewal
from epitide.models.reports import observations_of
from epitide.models.view import View
from epitide.parts import (
    Counts,
    NegativeBinomial,
    NoisyRenewal,
    Poisson,
    RandomWalk,
    RenewalModel,
    SeedsAround,
    Weekday,
)
from epitide.parts.composition.timeline import Timeline
from epitide.parts.simulation import Values
from epitide.tables import Tables

if TYPE_CHECKING:
    from epitide.inference.draws import Draws, Progress
    from epitide.inference.settings import Sampler


class Preset(RenewalPreset[Renewal]):
    layouts = TABLES

    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return assemble(tables, self.spec, view)

    def compose(self, data: xr.Dataset) -> RenewalModel:
        spec, initial = self.spec, data.sizes["generation_lag"] - 1
        infections = NoisyRenewal(
            data.generation_time.to_numpy(),
            SeedsAround(float(data.seed_mean), spec.seed_sd, days=initial),
            cv=(spec.infection_size or np.inf) ** -0.5,
            imports=spec.imports,
        )
        counts = Counts(
            "count",
            observations_of(data),
            delay=data.delay[0].to_numpy(),
            effects=[Weekday(spec.weekday_sd)] if spec.weekday_sd else [],
            noise=NegativeBinomial(spec.noise, name="noise") if spec.noise else Poisson(),
            prefix="",
        )
        walk = RandomWalk(spec.step_sd, spacing=1, first_sd=spec.first_sd, prefix="")
        return RenewalModel([walk], infections, [counts], Timeline.of(data.date, first_r=initial))

    def forecast(
        self, posterior: xr.Dataset, data: xr.Dataset, days: int, rng: np.random.Generator
    ) -> xr.Dataset:
        """R, infections and daily counts on the next `days` days, for each draw (equation 11)."""
        if self.spec.method == "exact":
            return detection.forecast(posterior, data, self.spec, days, rng)
        walked = posterior.assign(log_path=np.log(posterior["r"]))  # as Cori's estimate has none
        return self.compose(data).continued(walked, days, rng)

    def simulate(
        self, data: xr.Dataset, rng: np.random.Generator, truth: Truth = None
    ) -> tuple[xr.Dataset, Values]:
        if self.spec.method == "exact":
            return detection.simulate(data, self.spec, rng, truth or {})
        return super().simulate(data, rng, truth)

    def sample(
        self, data: xr.Dataset, sampler: Sampler, seed: int, cores: int, progress: Progress
    ) -> Draws:
        if self.spec.method == "exact":
            from epitide.models.renewal import exact

            return exact.sample(data, self.spec, sampler, seed, cores, progress)
        return super().sample(data, sampler, seed, cores, progress)

    def log_likelihood(self, fit: xr.DataTree, truth: Values) -> Array:
        exact = self.spec.method == "exact"
        return detection.agreement(fit, truth) if exact else super().log_likelihood(fit, truth)
