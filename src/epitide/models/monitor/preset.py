"""The monitoring model. docs/models.md gives its equations."""

import numpy as np
import xarray as xr

from epitide.models.monitor import learned
from epitide.models.monitor.data import PREFIXES, TABLES, assemble
from epitide.models.monitor.settings import Monitor
from epitide.models.preset import RenewalPreset, Truth
from epitide.models.reports import observations_of
from epitide.models.view import View
from epitide.parts import (
    Autoregression,
    ChangingNoise,
    Counts,
    Delay,
    ForecastLimits,
    Holidays,
    Introductions,
    KnotRenewal,
    Known,
    LinearDrift,
    RenewalModel,
    ReportedShare,
    Shifts,
    SuddenSteps,
    Weekday,
)
from epitide.parts.composition.component import Effect
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import weights_of
from epitide.parts.infections.limits import EVERYONE
from epitide.parts.simulation import Values
from epitide.tables import Tables


class Preset(RenewalPreset[Monitor]):
    layouts = TABLES

    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return assemble(tables, self.spec, view)

    def compose(self, data: xr.Dataset) -> RenewalModel:
        spec, priors, spacing = self.spec, self.spec.priors, int(data.spacing)
        delay = Delay(weights_of(spec.delay), spec.delay_errors)
        log_r = Autoregression(
            spacing,
            priors.volatility,
            priors.momentum,
            priors.reversion,
            priors.first_sd,
            spec.tails,
            spec.fade,
            baseline=learned.baseline(data),
            steps=SuddenSteps(data.ramps.to_numpy(), data.ramp_ages.to_numpy(), priors.step_sd),
        )
        infections = KnotRenewal(
            Delay(data.generation_time.to_numpy(), spec.generation_time_errors),
            spacing,
            Introductions(
                data.seeds.to_numpy(),
                priors.seed_sd,
                priors.introduction_sd,
                float(data.first_local_share),
            ),
            priors.superspreading,
            cv=spec.infection_noise,
            counted_share=spec.counted_share,
            imports=spec.imports,
            imported=data.outside - spec.imports,
            imported_rate=float(data.imported_rate),
            limits=ForecastLimits(
                spec.population or EVERYONE, spec.restraint, (float(data.counted), delay)
            ),
        )
        signals = [
            self._stream(data, each, delay) for each in PREFIXES.values() if f"{each}count" in data
        ]
        first_knot = data.indexes["date"].get_loc(data.indexes["knot"][0])
        return RenewalModel(
            [log_r], infections, signals, Timeline.of(data.date, first_r=first_knot)
        )

    def simulate(
        self, data: xr.Dataset, rng: np.random.Generator, truth: Truth = None
    ) -> tuple[xr.Dataset, Values]:
        local, values = super().simulate(data, rng, truth)
        return learned.with_imported(local, data), values

    def _stream(self, data: xr.Dataset, prefix: str, first: Delay) -> Counts:
        """The second stream is the first, delayed again and multiplied by a ratio that drifts."""
        spec, priors, step = self.spec, self.spec.priors, int(data[f"{prefix}step"])
        periods, delay, effects = learned.periods(data, prefix), [first], list[Effect]()
        if prefix:
            delay.append(Delay(weights_of(spec.secondary_delay), spec.secondary_delay_errors))
            since = data.indexes["date"].get_loc(data.indexes["secondary_report_date"][0])
            effects.append(
                LinearDrift(
                    float(data.usual_ratio), priors.ratio_sd, priors.ratio_drift, since=since
                )
            )
        effects += [Weekday(priors.weekday_sd, periods)] * (step == 1)
        if "holiday" in data.coords:
            weekmask = "".join(map(str, data.working.to_numpy()))
            effects.append(
                Holidays(data.indexes["holiday"], priors.holiday, priors.catch_up, weekmask)
            )
        effects += [
            ReportedShare(data[f"{prefix}share"]),
            Known(data[f"{prefix}ascertainment"], ahead=1, by_count=True),
            Shifts(data[f"{prefix}before_shift"], priors.shift_sd),
        ]
        noise = ChangingNoise(priors.noise, periods, step, data[f"{prefix}share_sd"], "noise")
        seen = observations_of(data, prefix)
        return Counts(
            f"{prefix}count",
            seen,
            delay=delay,
            effects=effects,
            noise=noise,
            local=not prefix,
            prefix=prefix,
        )
