"""Repeated simulations of one model, split into batches that a larger count leaves unchanged."""

from typing import Any, Self

from pydantic import model_validator

from epitide.datasets.settings import DataSet
from epitide.errors import InputError, nearest
from epitide.inference.settings import Sampler
from epitide.models.families import Spec
from epitide.models.view import View
from epitide.settings import Count, Natural, Positive, Repeats, Strict
from epitide.workflow.grid.cells import Batch
from epitide.workflow.grid.study import Changes, Study


class Replicates(Strict):
    """An entry of the config. It is all that a model needs to be calibrated."""

    replicates: Repeats
    batch: Count = 25
    design: str  # the data set whose simulated counterpart gives the dates, groups and populations
    view: View = View()
    model: Changes  # the family, and changes to its defaults
    simulate_with: Changes = {}  # further changes, for the simulation alone
    fixed_truth: bool = False  # simulate from the design's own truth instead of from the prior
    totals: tuple[Natural, Positive] = (0, 1e12)  # data sets with other totals are drawn again
    sampler: Changes = {}
    joins_with: str | None = None  # a study; the entry is left out unless the report has it
    file: str | None = None  # a user's model, which takes the family's data and simulates itself
    settings: dict[str, Any] = {}  # of that model

    @model_validator(mode="after")
    def _a_users_model_simulates_itself(self) -> Self:
        if self.file and (self.fixed_truth or self.simulate_with):
            raise ValueError("a model from a file has no fixed_truth or simulate_with. Remove it.")
        return self

    @property
    def firsts(self) -> list[str]:
        """The number of each batch's first replicate, as its file's name has it."""
        return [f"{first:04}" for first in range(0, self.replicates, self.batch)]


class Task(Strict):
    """One batch, as its job receives it."""

    name: str
    first: Natural
    count: Count
    design: str
    data_set: DataSet
    file: str | None
    settings: dict[str, Any]
    view: View
    model: Spec
    simulate_with: Spec
    fixed_truth: bool
    totals: tuple[float, float]
    sampler: Sampler


def first_batch(study: Study[Any], key: str, entry: Replicates, sampler: Changes) -> Task:
    """`key` is the entry's place in the study's settings, and ends with its name."""
    data_sets = study.context.data_sets
    designs = [name for name, each in data_sets.items() if each.simulator]
    if entry.design not in designs:
        raise InputError(
            f"config, {study.name}.{key}.design: there is no simulated data set "
            f"'{entry.design}'. {nearest(entry.design, designs)}"
        )
    model = study.model(entry.model.get("family", ""), f"{key}.model", entry.model)
    return Task(
        **entry.model_dump(include={"design", "view", "fixed_truth", "totals", "file", "settings"}),
        name=key.rpartition(".")[2],
        first=0,
        count=entry.batch,
        data_set=data_sets[entry.design],
        model=model.in_effect(),
        simulate_with=study.changed(model, f"{key}.simulate_with", entry.simulate_with).in_effect(),
        sampler=study.changed(study.context.sampler, f"{key}.sampler", sampler, entry.sampler),
    )


def batch(task: Task, first: str) -> Batch:
    """The batch that starts at replicate number `first`."""
    code = [*task.model.code(), *task.data_set.simulator_code]
    content = task.model_dump(mode="json") | {"first": int(first)}
    return Batch(module="epitide.workflow.grid.replicate_batch", task=content, code=tuple(code))
