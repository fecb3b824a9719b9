"""The specification, whose defaults are the paper's."""

from typing import Literal

from epitide.models.streams.settings import SHEDDING, OfStreams
from epitide.parts.priors import (
    Beta,
    Gamma,
    HalfNormal,
    InverseGamma,
    LogNormal,
    Normal,
)
from epitide.settings import Strict


class HierarchicalPriors(Strict):
    effect: Normal = Normal(mean=0, sd=0.2)
    r0: Normal = Normal(mean=2.4, sd=4)  # cut at zero; of the common mean if regions are several
    r0_sd: InverseGamma = InverseGamma(shape=0.1, scale=0.1)
    seed: Gamma = Gamma(shape=4, rate=0.2)
    reporting: Beta = Beta(a=1, b=1)
    reporting_effect: Normal = Normal(mean=0, sd=1)  # on the logit
    care: Beta = Beta(a=1, b=1)  # admissions, or days in a bed, for each onset
    noise: HalfNormal = HalfNormal(sd=0.1)  # xi; a negative binomial's size is 1 / xi^2
    shedding: LogNormal = SHEDDING
    wastewater_sd: HalfNormal = HalfNormal(sd=1)


class Hierarchical(OfStreams):
    """Random infections behind any mix of streams, in one region or many (Rehms et al.)."""

    family: Literal["hierarchical"] = "hierarchical"
    reporting_covariates: tuple[str, ...] = ()
    priors: HierarchicalPriors = HierarchicalPriors()

    @property
    def of_reporting(self) -> tuple[str, ...]:
        return self.reporting_covariates

    @property
    def shedding(self) -> LogNormal:
        return self.priors.shedding
