"""Three age groups: the authors' simulation, then Geneva."""

from epitide.workflow.grid.cells import Fit
from epitide.workflow.grid.study import Changes, Study, StudySettings


class Settings(StudySettings):
    model: Changes = {}
    authors: Changes = {}  # further changes, for the model of their program
    simulation: Changes = {}  # further changes, to match how the authors simulated


class Grid(Study[Settings]):
    data_sets = ("simulated_stratified", "geneva")

    def prepare(self) -> None:
        self._sampler = self.sampler(self.settings.sampler)
        self._model = self.model("seir", "model", self.settings.model)
        self._as_simulated = self.changed(self._model, "simulation", self.settings.simulation)
        self._programmed, self._programmed_as_simulated = (
            self.changed(model, "authors", self.settings.authors)
            for model in (self._model, self._as_simulated)
        )

    def geneva(self) -> Fit:
        return Fit(model=self._model, sampler=self._sampler)

    def simulated(self) -> Fit:
        return Fit(model=self._as_simulated, sampler=self._sampler)

    def authors_geneva(self) -> Fit:
        return Fit(model=self._programmed, sampler=self._sampler)

    def authors_simulated(self) -> Fit:
        return Fit(model=self._programmed_as_simulated, sampler=self._sampler)
