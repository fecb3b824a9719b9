"""Both nowcasts, which differ in how the reporting delay may change."""

import numpy as np
import xarray as xr

from epitide.models import preset
from epitide.models.nowcast import settings
from epitide.models.nowcast.data import TABLES, assemble
from epitide.models.nowcast.plausibility import assemble_checked
from epitide.models.view import View
from epitide.parts import AdaptiveDelay, Nowcast, TiltedDelay
from epitide.parts.composition.forms import Model
from epitide.parts.observation.triangle import ReportingDelay
from epitide.parts.simulation import Values
from epitide.tables import Tables


class Preset(preset.Preset[settings.Nowcast | settings.NowcastAdaptive]):
    layouts = TABLES

    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return assemble(tables, self.spec, view)

    def assemble_checked(self, tables: Tables, view: View, notes: list[str]) -> xr.Dataset:
        return assemble_checked(tables, self.spec, view)

    def compose(self, data: xr.Dataset) -> Nowcast:
        spec, priors = self.spec, self.spec.priors
        delay: ReportingDelay
        if isinstance(spec, settings.Nowcast):
            delay = TiltedDelay(priors.delay_step, spec.priors.drift, priors.weekday)
        else:
            speeds = spec.priors.drift, spec.priors.batches, spec.priors.pace
            delay = AdaptiveDelay(
                priors.delay_step, *speeds, priors.weekday, spec.momentum, spec.doubt
            )
        return Nowcast(data.reports, delay, priors.level, priors.volatility, priors.noise)

    def build(self, data: xr.Dataset) -> Model:
        return self.compose(data).graph()

    def simulate(
        self, data: xr.Dataset, rng: np.random.Generator, truth: preset.Truth = None
    ) -> tuple[xr.Dataset, Values]:
        reports, values = self.compose(data).replicate(rng, dict(truth or {}))
        return data.assign(reports=reports), values
