"""The extended hierarchical model. docs/models.md gives its equations."""

from functools import partial

import numpy as np
import xarray as xr

from epitide.models.censoring import bounds_in
from epitide.models.hierarchical_extended.data import by_week, r0_prior
from epitide.models.hierarchical_extended.settings import DRIFTS, HierarchicalExtended
from epitide.models.hierarchical_extended.start import tuned
from epitide.models.streams.data import assemble
from epitide.models.streams.plausibility import checked
from epitide.models.streams.preset import StreamsPreset, from_infection
from epitide.models.streams.under_way import seed_factor
from epitide.models.view import View
from epitide.parts import (
    R0,
    Counts,
    Covariates,
    Delay,
    Drift,
    Interventions,
    Known,
    NegativeBinomial,
    Occupancy,
    RenewalModel,
    ScaledSeeds,
    Season,
    Seeds,
    Wastewater,
    Weekday,
    WeeklyRenewal,
)
from epitide.parts.composition.component import Effect, Term
from epitide.parts.composition.model import Tuning
from epitide.parts.composition.timeline import Timeline
from epitide.parts.observation.observations import Observations
from epitide.parts.observation.signal import Signal
from epitide.parts.priors import Shared
from epitide.tables import Tables


class Preset(StreamsPreset[HierarchicalExtended]):
    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return by_week(assemble(tables, self.spec, view), self.spec)

    def assemble_checked(self, tables: Tables, view: View, notes: list[str]) -> xr.Dataset:
        prior = self.spec.priors.seed
        seed = prior.median * np.exp(prior.sd**2 / 2)
        return by_week(checked(tables, self.spec, view, notes, seed), self.spec)

    def compose(self, data: xr.Dataset) -> RenewalModel:
        spec, priors, incubation = self.spec, self.spec.priors, Delay(data.incubation.to_numpy())
        transmission: list[Term] = [
            Interventions(data.in_force, priors.effect, priors.effect_sd, idle=True),
            R0(r0_prior(data, spec)),
        ]
        if spec.covariates:
            transmission.append(Covariates(data.covariates, priors.covariate_effect, idle=True))
        if spec.season:
            transmission.append(Season(priors.season))
        infections = WeeklyRenewal(
            data.generation_time.to_numpy(),
            data.population,
            ScaledSeeds(data.seed_level, seed_factor(data), days=spec.seed_days)
            if "seed_level" in data
            else Seeds(priors.seed, days=spec.seed_days),
            priors.volatility,
            priors.lasting,
            spec.early_weeks * (data.get("lead_in", 0) == 0),  # none, if it was under way
            priors.early_volatility,
            prefix="",
        )
        signals = [self._stream(name, data, incubation) for name in spec.streams.present()]
        calendar = Timeline.of(data.date, data.region, data.start)
        tuning = Tuning(partial(tuned, data, spec), [*transmission, infections])
        return RenewalModel(transmission, infections, signals, calendar, tuning)

    def _stream(self, name: str, data: xr.Dataset, incubation: Delay) -> Signal:
        """A stream is the onsets after its own delay, times a ratio on the day that it is counted.

        That of deaths averages 1, so the given fatality ratio sets the level.
        """
        spec, priors, days = self.spec, self.spec.priors, self.spec.days_in(name)
        values, day, dim = (
            data[name].to_numpy(),
            data[f"{name}_day"].to_numpy(),
            str(data[name].dims[0]),
        )
        seen = Observations(values, day, days, dim, bounds=bounds_in(data, name), ahead=days)
        delay = from_infection(name, data, incubation, Delay(data[f"{name}_delay"].to_numpy()))
        speed = Shared(DRIFTS[name], priors.drift)
        effects: list[Effect] = [Drift(priors.ratio, speed, 7 * spec.drift_weeks, name == "deaths")]
        effects += [Known(data.reported_share, ahead=1)] * (name == "cases")
        effects += [Weekday(priors.weekday_sd, geometric=True)] * spec.has_weekdays(name)
        if name == "wastewater":
            return Wastewater(
                name, seen, delay=delay, effects=[*effects, Known(data.wastewater_unit)]
            )
        kind = Occupancy if spec.streams.present()[name].counts == "occupancy" else Counts
        noise = NegativeBinomial(priors.noise, by_region=True, name="xi")
        return kind(name, seen, delay=delay, effects=effects, noise=noise)
