"""One cell of a grid. It is plain data, which reaches its job as JSON."""

from typing import Any, Self

from epitide.inference.settings import Sampler
from epitide.models.families import Spec
from epitide.models.view import View
from epitide.settings import Strict


class Fit(Strict):
    model: Spec
    sampler: Sampler
    view: View = View()
    may_fail: bool = False  # in a benchmark, a model that cannot be built is a result

    def in_effect(self) -> Self:
        return self.model_copy(update={"model": self.model.in_effect()})


class Batch(Strict):
    """A job of many small fits, of which only a table is kept."""

    module: str  # whose `run(task, inputs)` gives the table
    task: dict[str, Any]
    code: tuple[str, ...]  # further modules that it imports on demand
