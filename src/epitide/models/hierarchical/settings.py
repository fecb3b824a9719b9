"""The specification, whose defaults are the paper's."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epitide.errors import InputError, nearest
from epitide.models.families import Family
from epitide.parts.priors import (
    Beta,
    Gamma,
    HalfNormal,
    InverseGamma,
    LogNormal,
    Normal,
)
from epitide.settings import Count, Strict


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


class OfStreams(Family):
    """What the paper's model and its extension have in common."""

    counted = tuple(Streams.model_fields)
    shared = "priors"  # streams and measures belong to each analysis
    view_keys = ("regions",)
    streams: Streams
    measures: Annotated[tuple[str, ...], Field(min_length=1)]  # covariates of R: 0/1 or real
    seed_days: Count = 6

    def require_measures(self, changes: Iterable[str], place: str = "a scenario") -> None:
        for name in changes:
            if name not in self.measures:
                hint = nearest(name, self.measures)
                raise InputError(f"{place} sets the unknown measure '{name}'. {hint}")


class Hierarchical(OfStreams):
    """Random infections behind any mix of streams, in one region or many (Rehms et al.)."""

    family: Literal["hierarchical"] = "hierarchical"
    reporting_covariates: tuple[str, ...] = ()
    priors: HierarchicalPriors = HierarchicalPriors()
