"""The specification."""

from typing import Literal, Self

from pydantic import model_validator

from epitide.models.streams.settings import OfStreams
from epitide.parts.priors import Beta, HalfNormal, LogNormal, Normal
from epitide.settings import Count, Natural, Positive, Strict

# Each stream's speed of drift. Admissions and beds share one, which their ratio then shows.
DRIFTS = {
    "cases": "cases_drift",
    "deaths": "deaths_drift",
    "hospital": "care_drift",
    "icu": "care_drift",
    "wastewater": "wastewater_drift",
}


class ExtendedPriors(Strict):
    effect: Normal = Normal(mean=0, sd=0.2)  # of a measure, as a fall in log R; the paper's
    effect_sd: HalfNormal = HalfNormal(sd=0.1)  # between regions
    covariate_effect: Normal = Normal(mean=0, sd=0.5)  # likewise a fall
    season: Normal = Normal(mean=0, sd=0.15)  # of the year's cosine and sine in log R
    r0: LogNormal = LogNormal(median=3, sd=0.4)
    volatility: LogNormal = LogNormal(median=0.15, sd=0.5)  # sd of a week's surprise in log R
    early_volatility: LogNormal = LogNormal(median=0.3, sd=0.5)  # the same in the early weeks
    lasting: Beta = Beta(a=2, b=2)  # the share of a surprise that lasts, after those weeks
    seed: LogNormal = LogNormal(median=20, sd=1.5)
    ratio: LogNormal = LogNormal(median=0.2, sd=2)  # a stream's first, to onsets
    drift: LogNormal = LogNormal(median=0.08, sd=0.6)  # sd of a week's change in a log ratio
    weekday_sd: Positive = 0.4  # of the log weekday effects
    noise: HalfNormal = HalfNormal(sd=0.3)  # xi of the streams


class HierarchicalExtended(OfStreams):
    """Log R also has weekly surprises and a season, and each stream's ratio to onsets drifts."""

    family: Literal["hierarchical_extended"] = "hierarchical_extended"
    covariates: tuple[str, ...] = ()  # of R, with one effect for all regions
    season: bool = True
    weekly: bool = False  # whether daily counts are added up by week
    early_weeks: Natural = 8  # of each region, in which people first react
    drift_weeks: Count = 2  # between the knots of the ratios
    priors: ExtendedPriors = ExtendedPriors()

    @model_validator(mode="after")
    def _is_usable(self) -> Self:
        if both := set(self.measures) & set(self.covariates):
            raise ValueError(f"'{both.pop()}' is a measure and a covariate. Keep one of them.")
        return self

    @property
    def of_r(self) -> tuple[str, ...]:
        return (*self.measures, *self.covariates)

    def by_day(self, name: str) -> bool:
        """Whether a stream is fitted on every day, or else once a week."""
        return name == "wastewater" or self.has_weekdays(name)

    def has_weekdays(self, name: str) -> bool:
        return self.streams.present()[name].counts == "daily" and not self.weekly

    def days_in(self, name: str) -> int:
        """How many days each of a stream's fitted values adds up."""
        return 1 if self.by_day(name) or self.streams.present()[name].counts == "occupancy" else 7
