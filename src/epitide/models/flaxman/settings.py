"""The specification, whose defaults are the paper's."""

from typing import Annotated, Literal, Self

from pydantic import Field

from epitide.models.families import Family
from epitide.parts.priors import Exponential, Gamma, HalfNormal, Normal
from epitide.parts.settings import GammaDelay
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


class Flaxman(Family):
    """Deaths in several countries, under a deterministic renewal equation (Flaxman et al. 2020)."""

    family: Literal["flaxman"] = "flaxman"
    counted = ("deaths",)
    view_keys = ("regions",)
    effects: Literal["sparse", "symmetric"] = "sparse"
    deaths_to_start: Count = 10
    lead_days: Annotated[int, Field(ge=7)] = 30
    seed_days: Annotated[int, Field(ge=1, le=6)] = 6
    death_delay: GammaDelay = GammaDelay(
        parts=((5.1, 5.1 * 0.86), (17.8, 17.8 * 0.45)), longest=100
    )
    priors: FlaxmanPriors = FlaxmanPriors()

    def in_effect(self) -> Self:
        unread = "effect" if self.effects == "symmetric" else "symmetric_effect"
        return self.model_validate(self.model_dump(exclude={"priors": {unread}}))
