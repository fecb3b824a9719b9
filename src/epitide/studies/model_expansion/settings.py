"""Greece and Austria under one random walk or several, and their forecasts."""

import re
from datetime import date, timedelta
from typing import Literal, Self, get_args

from pydantic import model_validator

from epitide.inference.settings import Sampler
from epitide.models.seeiir.settings import Walks
from epitide.models.view import View
from epitide.settings import Count, Some, chosen
from epitide.workflow.grid.cells import Fit
from epitide.workflow.grid.study import Changes, Study, StudySettings

_DAYS = {"late_steps": True}
VARIANTS: dict[str, Changes] = {
    # The authors' program for Table 1: where their slides are silent, then where it departs.
    "authors_days": _DAYS,
    "squared_recovery": _DAYS | {"squared_recovery": True},
    "by_infector": _DAYS | {"by_infector": True},
    "program": _DAYS | {"squared_recovery": True, "by_infector": True},
    "loose_contacts": _DAYS | {"priors": {"contact_sd": 0.25}},  # a diagnosis of ours
    # The walks of their program for exchangeable ones, bernadette-eu/xGP.
    "xgp": {
        "link": "logit",
        "step_days": 3,
        "priors": {"first_week": None, "volatility": {"sd": 2}},
    },
}
_AUTHORS_DAYS = View(start=date(2020, 9, 1), end=date(2021, 3, 29))
_WALKS = "|".join(get_args(Walks.__value__))
_FIT_NAME = (
    rf"\w+-({_WALKS})(-({'|'.join(VARIANTS)}))?|(forecast|short)-({_WALKS})-\d{{4}}-\d\d-\d\d"
)


class Settings(StudySettings):
    AXES = ("greece", "austria", "variants", "england", "cutoffs")

    model: Changes = {}
    several_walks: Changes = {}  # further changes to the sampler, for all but `sbm`
    exchangeable_sampler: Changes = {}  # and more, for exchangeable walks
    forecast_sampler: Changes = {}  # and yet more, for the fits up to a cut-off
    short_sampler: Changes = {}  # or these, for such fits that begin with Table 1's data
    fit_samplers: dict[str, Changes] = {}  # and the last, by the name of a fit's file
    greece: Some[Walks]
    austria: tuple[Walks, ...]
    variants: tuple[
        Literal["authors_days", "squared_recovery", "by_infector", "program", "loose_contacts"], ...
    ] = ()
    england: tuple[Walks, ...] = ()  # under the walks of xGP
    england_end: date | None = None
    cutoffs: Some[date]
    horizon: Count = 14
    forecasts_from: date  # or earlier, so that a forecast's fit has `fewest_days`
    fewest_days: Count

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
        # The user's data in the place of Greece's serve for all its fits, over their own days.
        self.reports = "greece" if "greece" in self.context.own_data else "greece_reports"
        others = (name for name in ("austria", "england") if getattr(settings, name))
        self.data_sets = tuple(dict.fromkeys(["greece", self.reports, *others]))
        self.short_cutoffs = settings.cutoffs if self.reports != "greece" else ()
        self._model = self.model("seeiir", "model", settings.model)
        self._one_walk = self.sampler(settings.sampler)
        several = settings.sampler, settings.several_walks
        self._several_walks = self.sampler(*several)
        for key in ("forecast_sampler", "short_sampler", "exchangeable_sampler"):
            self.sampler(*several, getattr(settings, key), key=key)
        for name, changes in settings.fit_samplers.items():
            self.sampler(*several, changes, key=f"fit_samplers.{name}")

    def variants(self, walks: str) -> list[str]:
        """Several walks make up for any contacts, so a looser prior leaves their fit as it is."""
        return [
            each for each in self.settings.variants if (walks, each) != ("mbm", "loose_contacts")
        ]

    def data_of(self, country: str) -> str:
        """The data set of a variant's fit."""
        return self.reports if country == "greece" else country

    def fit(self, walks: str, country: str = "greece", variant: str | None = None) -> Fit:
        model = self._model.updated(chosen(variant, VARIANTS) if variant else {}, walks=walks)
        name = "-".join(filter(None, [country, walks, variant]))
        view = View(end=self.settings.england_end) if country == "england" else View()
        if variant and self.data_of(country) == "greece_reports":
            view = _AUTHORS_DAYS
        return Fit(model=model, sampler=self._sampler(name, walks, {}), view=view)

    def forecast(self, walks: str, cutoff: str) -> Fit:
        fit = self._until(cutoff, walks, "forecast", self.settings.forecast_sampler)
        if self.reports == "greece":
            return fit
        enough = date.fromisoformat(cutoff) - timedelta(self.settings.fewest_days - 1)
        first = date.fromisoformat(str(self.context.data_sets[self.reports].values["period"][0]))
        return fit.updated(view={"start": max(first, min(self.settings.forecasts_from, enough))})

    def short(self, walks: str, cutoff: str) -> Fit:
        return self._until(cutoff, walks, "short", self.settings.short_sampler)

    def _until(self, cutoff: str, walks: str, kind: str, changes: Changes) -> Fit:
        sampler = self._sampler(f"{kind}-{walks}-{cutoff}", walks, changes)
        view = {"end": cutoff, "horizon": self.settings.horizon}
        return Fit(model=self.fit(walks).model, sampler=sampler).updated(view=view)

    def _sampler(self, name: str, walks: str, changes: Changes) -> Sampler:
        sampler = self._one_walk if walks == "sbm" else self._several_walks
        if walks == "exchangeable":
            sampler = sampler.updated(self.settings.exchangeable_sampler)
        return sampler.updated(changes).updated(self.settings.fit_samplers.get(name, {}))
