"""Deaths in several countries, with effects of measures on R (Flaxman et al. 2020)."""

from functools import partial

import xarray as xr

from epitide.models.flaxman.data import TABLES, assemble, last_measures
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
from epitide.parts.composition.model import Tuning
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
        transmission = [
            PooledR0(priors.r0_mean, priors.r0_sd, renormalised=False),
            RegionalEffect(data.after_last, priors.regional_sd, measures=last_measures(data)),
            SparseInterventions(data.in_force, priors.effect, idle=True)
            if spec.effects == "sparse"
            else Interventions(data.in_force, priors.symmetric_effect, idle=True),
        ]
        seeds = PooledSeeds(priors.seed_mean, days=spec.seed_days)
        infections = DeterministicRenewal(data.generation_time.to_numpy(), seeds, data.population)
        calendar = Timeline.of(data.date, data.region, data.start)
        tuning = Tuning(partial(tuned, data), [*transmission, infections])
        return _WithCounterfactual(transmission, infections, [deaths], calendar, tuning)


class _WithCounterfactual(RenewalModel):
    def declare(self, frame: Frame) -> None:
        super().declare(frame)
        rest = [t for t in self.transmission if not isinstance(t, Interventions | RegionalEffect)]
        for deaths in self.signals:
            if deaths.name == "deaths" and not self.infections.noisy:
                mean = deaths.mean(frame, self.infections.build(frame, frame.factor(rest)))
                frame.record("deaths_without_measures", mean.sum(axis=0), "region")
