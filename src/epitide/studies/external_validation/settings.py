"""England against REACT-2, and Geneva against a serosurvey that its fit has not seen."""

from datetime import date
from typing import Literal

from epitide.errors import InputError
from epitide.models.view import View
from epitide.settings import Positive, Some, chosen
from epitide.workflow.grid.cells import Fit
from epitide.workflow.grid.study import Changes, Study, StudySettings


class Settings(StudySettings):
    AXES = ("ratios",)

    model: Changes = {}  # of England
    several_walks: Changes = {}  # further changes to England's sampler
    long_ridge: Changes = {}  # and to Geneva's under two ratios
    end: date
    survey_date: date
    ifr_sd: Positive = 0.3  # of each log fatality ratio, in the fit that takes them as uncertain
    ratios: Some[Literal["one_ratio", "two_ratios"]]  # of ascertainment in Geneva


class Grid(Study[Settings]):
    data_sets = ("england", "geneva")

    def prepare(self) -> None:
        settings = self.settings
        if settings.survey_date > settings.end:
            raise InputError(
                "config, external_validation.survey_date: it lies after `end`. Move one of them."
            )
        self._england = Fit(
            model=self.model("seeiir", "model", settings.model),
            sampler=self.sampler(settings.sampler, settings.several_walks),
            view=View(end=settings.end),
        )
        seir, view = self.model("seir"), View(pooled=True, hidden_surveys=(2,))
        self._geneva = {
            "one_ratio": Fit(
                model=seir,
                sampler=self.sampler(settings.sampler),
                view=view.updated({"period_starts": ()}),
            ),
            "two_ratios": Fit(
                model=seir, sampler=self.sampler(settings.sampler, settings.long_ridge), view=view
            ),
        }

    def england(self, ifr: str = "ifr") -> Fit:
        return self._england.updated(view={"ifr": ifr})

    def uncertain_ifr(self) -> Fit:
        return self._england.updated(model={"ifr_sd": self.settings.ifr_sd})

    def geneva(self, ratios: str) -> Fit:
        return chosen(ratios, self._geneva)
