"""Three age groups: the authors' simulation, then Geneva."""

from epitide.grid.cells import Fit
from epitide.grid.study import Changes, Study, StudySettings


class Settings(StudySettings):
    model: Changes = {}
    simulation: Changes = {}  # further changes, to match how the authors simulated


class Grid(Study[Settings]):
    data_sets = ("simulated_stratified", "geneva")

    def prepare(self) -> None:
        self._sampler = self.sampler(self.settings.sampler)
        self._model = self.model("seir", "model", self.settings.model)
        self._as_simulated = self.changed(self._model, "simulation", self.settings.simulation)

    def geneva(self) -> Fit:
        return Fit(model=self._model, sampler=self._sampler)

    def simulated(self) -> Fit:
        return Fit(model=self._as_simulated, sampler=self._sampler)
