"""Specifications of the SEIR and SEEIIR models. The defaults are the papers'."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epitide.parts.priors import Beta, Exponential, Gamma, HalfNormal, Normal
from epitide.settings import Count, Natural, Positive, Share, Strict

type CountFamily = Literal["poisson", "quasi_poisson", "negative_binomial"]
type Process = Literal["brownian", "spline", "gp"]
type Method = Literal["trapezoidal", "rk45", "ckrk", "adams", "bdf"]
type Walks = Literal["sbm", "mbm", "exchangeable"]


class Solver(Strict):
    method: Method = "trapezoidal"
    steps: Count = 20  # a week, for the trapezoidal rule
    tolerance: Annotated[float, Field(ge=1e-13, lt=1)] = 1e-6  # for the other methods
    max_steps: Count = 200  # a week on average; a solve that needs more rejects its point


class Spline(Strict):
    first_knot: Count = 4  # weeks
    spacing: Count = 4
    coefficient: Gamma = Gamma(shape=2.5, rate=5)


class Brownian(Strict):
    volatility: HalfNormal = HalfNormal(sd=0.1)


class GaussianProcess(Strict):
    basis: Count = 15
    boundary: Positive = 1.5
    sd: Positive = 0.5
    length_scale: HalfNormal = HalfNormal(sd=3)


class SeirPriors(Strict):
    r0: Gamma = Gamma(shape=2.5, rate=1)
    extra_infectious: Gamma = Gamma(shape=0.25, rate=0.25)  # beyond one person in each group
    ascertainment: Beta = Beta(a=2, b=2)
    quasi_poisson: Exponential = Exponential(mean=10)  # theta - 1
    negative_binomial: Exponential = Exponential(mean=1)  # 1 / phi


class Seir(Strict):
    """Weekly cases, anchored by serosurveys (Bouman et al. 2023)."""

    family: Literal["seir"] = "seir"
    process: Process = "spline"
    counts: CountFamily = "quasi_poisson"
    latent_days: Positive = 2.6
    infectious_days: Positive = 2.6
    reference_probability: Share = 0.085  # of transmission at a contact, where rho is 1
    sensitivity: Share = 0.93
    specificity: Share = 1
    priors: SeirPriors = SeirPriors()
    spline: Spline = Spline()
    brownian: Brownian = Brownian()
    gp: GaussianProcess = GaussianProcess()
    solver: Solver = Solver()

    @model_validator(mode="after")
    def _test_beats_a_coin(self) -> Self:
        if self.sensitivity + self.specificity <= 1:
            raise ValueError("sensitivity and specificity must add up to more than 1. Raise one.")
        return self


class SeeiirPriors(Strict):
    initial_share: Beta = Beta(a=1.7, b=15.3)
    first_day: Normal = Normal(mean=0, sd=5)  # of log beta
    first_week: Normal = Normal(mean=0, sd=4)
    volatility: HalfNormal = HalfNormal(sd=4)
    overdispersion: Exponential = Exponential(mean=5)
    contact_sd: Annotated[float, Field(gt=0, lt=0.3)] = 0.05  # relative


class Seeiir(Strict):
    """Daily deaths by age group (Bouranis et al. 2023)."""

    family: Literal["seeiir"] = "seeiir"
    walks: Walks = "mbm"
    latent_days: Annotated[float, Field(ge=1.25)] = 3  # daily steps are unstable below
    infectious_days: Annotated[float, Field(ge=1.25)] = 4
    death_delay: Gamma = Gamma(shape=6.29, rate=0.26)
    reporting_lag: Natural = 6
    squared_recovery: bool = False  # as the authors' program: I2 empties at gamma squared
    by_infector: bool = False  # as the authors' program: beta belongs to the infector's group
    priors: SeeiirPriors = SeeiirPriors()
