"""The specification, whose defaults are the paper's."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, create_model, model_validator

from epitide.errors import nearest
from epitide.fingerprint import exists
from epitide.models.families import Family
from epitide.parts import processes
from epitide.parts.priors import Beta, Exponential, Gamma
from epitide.parts.settings import CountFamily, Solver
from epitide.settings import NotNegative, Positive, Share, Strict


def _known_process(name: str) -> str:
    if name not in processes.names():
        raise ValueError(f"'{name}' is not a choice. {nearest(name, processes.names())}")
    return name


type Process = Annotated[str, AfterValidator(_known_process)]

_SETTINGS = {name: processes.module(name, "settings").Settings for name in processes.names()}
_FIELDS: dict[str, Any] = {name: (kind, kind()) for name, kind in _SETTINGS.items()}
# A section for each time process, such as `spline`.
_WithProcesses: Any = create_model("WithProcesses", __base__=Family, **_FIELDS)


class SeirPriors(Strict):
    r0: Gamma = Gamma(shape=2.5, rate=1)
    extra_infectious: Gamma = Gamma(shape=0.25, rate=0.25)  # beyond one person in each group
    ascertainment: Beta = Beta(a=2, b=2)
    quasi_poisson: Exponential = Exponential(mean=10)  # theta - `least_dispersion`
    negative_binomial: Exponential = Exponential(mean=1)  # 1 / phi


class Seir(_WithProcesses):
    """Weekly cases, anchored by serosurveys (Bouman et al. 2023)."""

    family: Literal["seir"] = "seir"
    counted = ("cases",)
    view_keys = ("pooled", "period_starts", "hidden_surveys")
    process: Process = "spline"
    counts: CountFamily = "quasi_poisson"
    latent_days: Positive = 2.6
    infectious_days: Positive = 2.6
    reference_probability: Share = 0.085  # of transmission at a contact, where rho is 1
    start_week: Annotated[int, Field(ge=0, le=1)] = 0  # at whose end the epidemic is seeded
    added_removals: NotNegative = 0  # to each week's in each group, before ascertainment
    least_dispersion: Annotated[float, Field(ge=1)] = 1  # the quasi-Poisson's lowest theta
    sensitivity: Share = 0.93
    specificity: Share = 1
    priors: SeirPriors = SeirPriors()
    solver: Solver = Solver()

    @model_validator(mode="after")
    def _test_beats_a_coin(self) -> Self:
        if self.sensitivity + self.specificity <= 1:
            raise ValueError("sensitivity and specificity must add up to more than 1. Raise one.")
        return self

    @property
    def process_settings(self) -> Any:
        return getattr(self, self.process)

    def in_effect(self) -> Self:
        counts = {"quasi_poisson", "negative_binomial"} - {self.counts}
        unread = {**dict.fromkeys(set(_SETTINGS) - {self.process}, True), "priors": counts}
        return self.model_validate(self.model_dump(exclude=unread))

    def code(self) -> list[str]:
        parts = (
            f"{processes.__name__}.{self.process}.{each}" for each in ("model", "start", "simulate")
        )
        return [*super().code(), *filter(exists, parts)]
