"""Random infections behind cases, deaths, hospital data and wastewater (Rehms et al.).

NUTS needs continuous infections, so they are log-normal with the negative binomial's mean and
variance. The interventions study measures what that changes.
"""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from epitide.models.censoring import bounds_in
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.hierarchical.start import tuned
from epitide.models.streams.data import PER_PEOPLE, USUAL_SHARE, assemble
from epitide.models.streams.plausibility import checked
from epitide.models.streams.preset import StreamsPreset, from_infection
from epitide.models.streams.under_way import EARLIER_SD, anchor, in_lead_in, seed_factor
from epitide.models.view import View
from epitide.parts import (
    R0,
    Ascertainment,
    Counts,
    Delay,
    Interventions,
    Known,
    NegativeBinomial,
    NoisyRenewal,
    PooledR0,
    RegionalEffect,
    RenewalModel,
    ScaledSeeds,
    Seeds,
    Wastewater,
)
from epitide.parts.composition.component import Effect, Term
from epitide.parts.composition.model import Tuning
from epitide.parts.composition.timeline import Timeline
from epitide.parts.infections.seeds import Seeding
from epitide.parts.observation.observations import Observations
from epitide.parts.observation.signal import Signal
from epitide.parts.priors import Shared, centre
from epitide.tables import Tables


class Preset(StreamsPreset[Hierarchical]):
    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return assemble(tables, self.spec, view)

    def assemble_checked(self, tables: Tables, view: View, notes: list[str]) -> xr.Dataset:
        return checked(tables, self.spec, view, notes, centre(self.spec.priors.seed))

    def compose(self, data: xr.Dataset, *, whole: bool = False) -> RenewalModel:
        """With `whole`, simulated infections are negative binomial counts, as on the slides."""
        spec, priors, incubation = self.spec, self.spec.priors, Delay(data.incubation.to_numpy())
        r0 = PooledR0(priors.r0, priors.r0_sd) if data.sizes["region"] > 1 else R0(priors.r0)
        transmission: list[Term] = [Interventions(data.in_force, priors.effect, idle=True), r0]
        shares = {
            "cases": Ascertainment(
                priors.reporting,
                data.period_of_day,
                data.get("reporting_covariates"),
                priors.reporting_effect,
                "reporting",
            ),
            "hospital": Ascertainment(priors.care, name="hospital_share"),
            "icu": Ascertainment(priors.care, name="icu_share"),
            "wastewater": Ascertainment(priors.shedding, name="shedding"),
        }
        seeds: Seeding = Seeds(priors.seed, days=spec.seed_days)
        if "lead_in" in data:
            transmission.append(RegionalEffect(-1.0 * in_lead_in(data), EARLIER_SD, "earlier_r"))
            by = anchor(data, spec) or ""
            level = data.seed_level, seed_factor(data), shares.get(by), USUAL_SHARE.get(by, 1)
            seeds = ScaledSeeds(*level, days=spec.seed_days)
        infections = NoisyRenewal(data.generation_time.to_numpy(), seeds, priors.noise, whole=whole)
        return RenewalModel(
            transmission,
            infections,
            [self._stream(name, data, incubation, shares) for name in spec.streams.present()],
            Timeline.of(data.date, data.region, data.start, coords={"period": data.period}),
            Tuning(partial(tuned, data, spec), [*transmission, infections]),
        )

    def noise_distances(self, fit: xr.DataTree) -> pd.DataFrame:
        from epitide.models.hierarchical.innovations import persistence

        return persistence(fit)

    def _stream(
        self, name: str, data: xr.Dataset, incubation: Delay, shares: dict[str, Ascertainment]
    ) -> Signal:
        """A stream is a share of the onsets, after its own delay."""
        priors, weights = self.spec.priors, data[f"{name}_delay"].to_numpy()
        if self.spec.streams.present()[name].counts == "sum_7d":
            weights = np.array([np.convolve(row, np.ones(7)) for row in weights])
        delay = from_infection(
            name, data, incubation, Delay(weights if len(weights) > 1 else weights[0])
        )
        seen = Observations.daily(data[name].to_numpy(), bounds_in(data, name))
        effects: list[Effect] = [shares[name]] if name in shares else []
        if name == "wastewater":
            effects.append(Known(PER_PEOPLE * data.get("relative", 1) / data.population))
            sd = Shared("wastewater_sd", priors.wastewater_sd)
            return Wastewater(name, seen, delay=delay, effects=effects, sd=sd, prefix="")
        effects += [Known(data.reported_share, ahead=1)] * (name == "cases")
        noise = NegativeBinomial(priors.noise, name=f"{name}_xi")
        return Counts(name, seen, delay=delay, effects=effects, noise=noise, prefix="")
