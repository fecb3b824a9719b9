"""Specifications of the intervention models and the nowcast. The defaults are the papers'."""

from datetime import date
from typing import Annotated, Literal, Self

from epitide.parts.settings import GammaDelay
from pydantic import Field, model_validator

from epitide.parts.priors import (
    Beta,
    Exponential,
    Gamma,
    HalfNormal,
    InverseGamma,
    LogNormal,
    Normal,
)
from epitide.settings import Count, Positive, Strict


class FlaxmanPriors(Strict):
    effect: Gamma = Gamma(shape=1 / 6, rate=1)  # of alpha + log(1.05) / the number of measures
    symmetric_effect: Normal = Normal(mean=0, sd=0.5)
    regional_sd: HalfNormal = HalfNormal(sd=0.2)
    r0_mean: Positive = 3.28
    r0_sd: HalfNormal = HalfNormal(sd=0.5)
    seed_mean: Exponential = Exponential(mean=1 / 0.03)
    ifr_factor: Normal = Normal(mean=1, sd=0.1)
    size: HalfNormal = HalfNormal(sd=5)  # phi


class Flaxman(Strict):
    """Deaths in several countries, under a deterministic renewal equation (Flaxman et al. 2020)."""

    family: Literal["flaxman"] = "flaxman"
    effects: Literal["sparse", "symmetric"] = "sparse"
    deaths_to_start: Count = 10
    lead_days: Annotated[int, Field(ge=7)] = 30
    seed_days: Annotated[int, Field(ge=1, le=6)] = 6
    death_delay: GammaDelay = GammaDelay(
        parts=((5.1, 5.1 * 0.86), (17.8, 17.8 * 0.45)), longest=100
    )
    priors: FlaxmanPriors = FlaxmanPriors()


class Stream(Strict):
    """One observed series. `counts` has no default, because a wrong guess would go unnoticed."""

    column: str  # its name in the table of counts
    counts: Literal["daily", "sum_7d", "occupancy", "concentration"]
    delay: str  # from symptom onset, by its name in the table of delays
    since: date | None = None  # earlier values are left out


class Streams(Strict):
    cases: Stream | None = None
    deaths: Stream | None = None
    hospital: Stream | None = None
    icu: Stream | None = None
    wastewater: Stream | None = None

    @model_validator(mode="after")
    def _meanings_fit(self) -> Self:
        if not self.present():
            raise ValueError("there is no stream. Add cases, deaths, hospital, icu or wastewater.")
        for name, stream in self.present().items():
            allowed = {"wastewater": ["concentration"]}.get(name, ["daily", "sum_7d"])
            allowed += ["occupancy"] * (name in ("hospital", "icu"))
            if stream.counts not in allowed:
                raise ValueError(f"{name} cannot be {stream.counts}. Use {' or '.join(allowed)}.")
        return self

    def present(self) -> dict[str, Stream]:
        return {name: stream for name, stream in self if stream is not None}


class HierarchicalPriors(Strict):
    effect: Normal = Normal(mean=0, sd=0.2)
    r0: Normal = Normal(mean=2.4, sd=4)  # cut at zero; of the common mean if regions are several
    r0_sd: InverseGamma = InverseGamma(shape=0.1, scale=0.1)
    seed: Gamma = Gamma(shape=4, rate=0.2)
    reporting: Beta = Beta(a=1, b=1)
    reporting_effect: Normal = Normal(mean=0, sd=1)  # on the logit
    care: Beta = Beta(a=1, b=1)  # admissions, or days in a bed, for each onset
    noise: HalfNormal = HalfNormal(sd=0.1)  # xi; a negative binomial's size is 1 / xi^2
    shedding: LogNormal = LogNormal(median=1, sd=5)  # concentration for one onset in 100,000
    wastewater_sd: HalfNormal = HalfNormal(sd=1)


class Hierarchical(Strict):
    """Random infections behind any mix of streams, in one region or many (Rehms et al.)."""

    family: Literal["hierarchical"] = "hierarchical"
    streams: Streams
    measures: Annotated[tuple[str, ...], Field(min_length=1)]  # covariates of R: 0/1 or real
    reporting_covariates: tuple[str, ...] = ()
    seed_days: Count = 6
    priors: HierarchicalPriors = HierarchicalPriors()


class NowcastPriors(Strict):
    level: Normal = Normal(mean=0, sd=5)  # of the first day's log count with no delay
    volatility: HalfNormal = HalfNormal(sd=0.2)  # of the log count from day to day
    delay_step: Normal = Normal(mean=0, sd=0.7)  # of the log share from one delay to the next
    drift: Normal = Normal(mean=0, sd=0.1)  # of that share's tilt from week to week
    weekday: Normal = Normal(mean=0, sd=0.5)
    noise: HalfNormal = HalfNormal(sd=0.5)  # the cells' extra coefficient of variation


class Nowcast(Strict):
    """Eventual counts by the day of the event, from a reporting triangle."""

    family: Literal["nowcast"] = "nowcast"
    longest_delay: Annotated[int, Field(ge=1, le=120)] = 21
    days: Annotated[int, Field(ge=8)] = 56  # of events, counted back from the cut-off
    priors: NowcastPriors = NowcastPriors()

    @model_validator(mode="after")
    def _longest_delay_is_seen(self) -> Self:
        if self.days <= self.longest_delay:
            raise ValueError(
                "days must exceed longest_delay, or that delay is never seen. Raise it."
            )
        return self
