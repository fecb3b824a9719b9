"""Geneva, all ages together, under each count distribution."""

from typing import Self

from pydantic import model_validator

from epitide.models.view import View
from epitide.parts.settings import CountFamily
from epitide.settings import Some
from epitide.workflow.grid.cells import Fit
from epitide.workflow.grid.study import Changes, Study, StudySettings


class Settings(StudySettings):
    AXES = ("distributions",)

    model: Changes = {}
    authors: Changes = {}  # further changes, for the model of their program
    distributions: Some[CountFamily]

    @model_validator(mode="after")
    def _the_papers_choice_is_fitted(self) -> Self:
        if "quasi_poisson" not in self.distributions:
            raise ValueError("distributions must list quasi_poisson, the paper's choice. Add it.")
        return self


class Grid(Study[Settings]):
    data_sets = ("geneva",)

    def prepare(self) -> None:
        self._pooled = Fit(
            model=self.model("seir", "model", self.settings.model),
            sampler=self.sampler(self.settings.sampler),
            view=View(pooled=True),
        )
        self._programmed = self.changed(self._pooled.model, "authors", self.settings.authors)

    def fit(self, distribution: str) -> Fit:
        return self._pooled.updated(model={"counts": distribution})

    def authors(self, distribution: str) -> Fit:
        model = self._programmed.updated(counts=distribution)
        return Fit(model=model, sampler=self._pooled.sampler, view=self._pooled.view)
