"""Greece and Austria under one random walk or several, and their forecasts."""

import re
from datetime import date
from typing import Literal, Self, get_args

from pydantic import model_validator

from epitide.grid.cells import Fit
from epitide.grid.study import Changes, Study, StudySettings
from epitide.inference.settings import Sampler
from epitide.models.seeiir.settings import Walks
from epitide.settings import Count, Some, chosen

# Where the authors' program departs from their slides.
VARIANTS = {
    "squared_recovery": {"squared_recovery": True},
    "by_infector": {"by_infector": True},
    "program": {"squared_recovery": True, "by_infector": True},
}
_WALKS = "|".join(get_args(Walks.__value__))
_FIT_NAME = rf"\w+-({_WALKS})(-({'|'.join(VARIANTS)}))?|forecast-({_WALKS})-\d{{4}}-\d\d-\d\d"


class Settings(StudySettings):
    AXES = ("greece", "austria", "variants", "cutoffs")

    model: Changes = {}
    several_walks: Changes = {}  # further changes to the sampler, for all but `sbm`
    forecast_sampler: Changes = {}  # and yet more, for the fits up to a cut-off
    exchangeable_sampler: Changes = {}  # and more, for all fits of exchangeable walks
    fit_samplers: dict[str, Changes] = {}  # and the last, by the name of a fit's file
    greece: Some[Walks]
    austria: tuple[Walks, ...]
    variants: tuple[Literal["squared_recovery", "by_infector", "program"], ...] = ()
    cutoffs: Some[date]
    horizon: Count = 14

    @model_validator(mode="after")
    def _table_1_is_fitted(self) -> Self:
        if not {"sbm", "mbm"} <= set(self.greece):
            raise ValueError("greece must list sbm and mbm, which Table 1 compares. Add them.")
        return self

    @model_validator(mode="after")
    def _samplers_name_fits(self) -> Self:
        """The grid may lack the fit, so that a list of cut-offs can be changed alone."""
        for name in self.fit_samplers:
            if not re.fullmatch(_FIT_NAME, name):
                raise ValueError(
                    f"fit_samplers has '{name}', which names no fit. Write it like greece-mbm, "
                    "greece-mbm-program or forecast-mbm-2021-02-28."
                )
        return self


class Grid(Study[Settings]):
    def prepare(self) -> None:
        settings = self.settings
        self.data_sets = ("greece", "austria") if settings.austria else ("greece",)
        self._model = self.model("seeiir", "model", settings.model)
        self._one_walk = self.sampler(settings.sampler)
        several = settings.sampler, settings.several_walks
        self._several_walks = self.sampler(*several)
        for key in ("forecast_sampler", "exchangeable_sampler"):
            self.sampler(*several, getattr(settings, key), key=key)
        for name, changes in settings.fit_samplers.items():
            self.sampler(*several, changes, key=f"fit_samplers.{name}")

    def fit(self, walks: str, country: str = "greece", variant: str | None = None) -> Fit:
        """The country leaves the model as it is."""
        model = self._model.updated(chosen(variant, VARIANTS) if variant else {}, walks=walks)
        name = "-".join(filter(None, [country, walks, variant]))
        return Fit(model=model, sampler=self._sampler(name, walks, {}))

    def forecast(self, walks: str, cutoff: str) -> Fit:
        view = {"end": cutoff, "horizon": self.settings.horizon}
        sampler = self._sampler(f"forecast-{walks}-{cutoff}", walks, self.settings.forecast_sampler)
        return Fit(model=self.fit(walks).model, sampler=sampler).updated(view=view)

    def _sampler(self, name: str, walks: str, changes: Changes) -> Sampler:
        sampler = (self._one_walk if walks == "sbm" else self._several_walks).updated(changes)
        if walks == "exchangeable":
            sampler = sampler.updated(self.settings.exchangeable_sampler)
        return sampler.updated(self.settings.fit_samplers.get(name, {}))
