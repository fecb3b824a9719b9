"""Deaths in several countries, with effects of measures on R (Flaxman et al. 2020)."""

from functools import partial

import xarray as xr

from epitide.models.flaxman.data import TABLES, assemble
from epitide.models.flaxman.settings import Flaxman
from epitide.models.flaxman.start import tuned
from epitide.models.preset import RenewalPreset
from epitide.models.view import View
from epitide.parts import (
    Ascertainment,
    Counts,
    DeterministicRenewal,
    Interventions,
    Known,
    NegativeBinomialOfSize,
    PooledR0,
    PooledSeeds,
    RegionalEffect,
    RenewalModel,
    SparseInterventions,
)
from epitide.parts.composition.forms import Frame
from epitide.parts.composition.timeline import Timeline
from epitide.parts.delays import weights_of
from epitide.parts.observation.observations import Observations
from epitide.tables import Tables


class Preset(RenewalPreset[Flaxman]):
    layouts = TABLES

    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return assemble(tables, self.spec, view)

    def compose(self, data: xr.Dataset) -> RenewalModel:
        spec, priors = self.spec, self.spec.priors
        deaths = Counts(
            "deaths",
            Observations.daily(data.deaths.to_numpy()),
            delay=weights_of(spec.death_delay),
            effects=[Known(data.ifr), Ascertainment(priors.ifr_factor, name="ifr_factor")],
            noise=NegativeBinomialOfSize(priors.size),
            keep_mean=True,
            prefix="",
        )
        return _WithCounterfactual(
            transmission=[
                PooledR0(priors.r0_mean, priors.r0_sd, renormalised=False),
                RegionalEffect(data.after_last, priors.regional_sd),
                SparseInterventions(data.in_force, priors.effect, idle=True)
                if spec.effects == "sparse"
                else Interventions(data.in_force, priors.symmetric_effect, idle=True),
            ],
            infections=DeterministicRenewal(
                data.generation_time.to_numpy(),
                PooledSeeds(priors.seed_mean, days=spec.seed_days),
                data.population,
            ),
            signals=[deaths],
            calendar=Timeline.of(data.date, data.region, data.start),
            tuning=partial(tuned, data),
        )


class _WithCounterfactual(RenewalModel):
    def declare(self, frame: Frame) -> None:
        super().declare(frame)
        unchecked = self.infections.build(frame, frame.factor(self.transmission[:1]))
        deaths = self.signals[0].mean(frame, unchecked)
        frame.record("deaths_without_measures", deaths.sum(axis=0), "region")
