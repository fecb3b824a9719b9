"""Simulation-based calibration, coverage at a fixed truth, and the headline fits' sensitivity."""

from typing import Annotated

from pydantic import Field

from epitide.errors import exit_on_input_error
from epitide.settings import chosen
from epitide.workflow.grid.cells import Batch
from epitide.workflow.grid.replicates import Replicates, batch, first_batch
from epitide.workflow.grid.study import Name, Study, StudySettings


class Settings(StudySettings):
    AXES = ("headline_fits",)

    models: dict[Name, Replicates]
    headline_fits: tuple[Annotated[str, Field(pattern=r"^\w+/[^/]+$")], ...]  # as "study/fit"


class Grid(Study[Settings]):
    def prepare(self) -> None:
        self._tasks = {
            name: first_batch(self, f"models.{name}", entry, self.settings.sampler)
            for name, entry in self.settings.models.items()
        }

    @property
    def batches(self) -> dict[str, list[str]]:
        """Each model's batches. A model that `joins_with` a study waits for that study."""
        return {
            name: entry.firsts
            for name, entry in self.settings.models.items()
            if entry.joins_with in (None, *self.context.reported)
        }

    def replicates(self, model: str, first: str) -> Batch:
        return batch(chosen(model, self._tasks), first)

    @exit_on_input_error()
    def model_files(self, model: str, first: str) -> list[str]:
        file = chosen(model, self._tasks).file
        return [file] if file else []
