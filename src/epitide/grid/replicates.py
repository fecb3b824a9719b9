"""Repeated simulations of one model, split into batches that a larger count leaves unchanged."""

from typing import Any

from epitide.errors import InputError, nearest
from epitide.grid.study import Batch, Changes, Context
from epitide.inference.settings import Sampler
from epitide.models.families import Spec
from epitide.models.view import View
from epitide.settings import Count, Natural, Positive, Strict, merged, validated


class Replicates(Strict):
    """An entry of the config. It is all that a model needs to be calibrated."""

    replicates: Natural
    batch: Count = 25
    design: str  # the data set whose stand-in gives the dates, groups and populations
    view: View = View()
    model: Changes  # the family, and changes to its defaults
    simulate_with: Changes = {}  # further changes, for the simulation alone
    fixed_truth: bool = False  # simulate from the design's own truth instead of from the prior
    totals: tuple[Natural, Positive] = (0, 1e12)  # data sets with other totals are drawn again
    sampler: Changes = {}
    joins_with: str | None = None  # a study; the entry is left out unless the report has it


class Task(Strict):
    """One batch, as its job receives it."""

    name: str
    first: Natural
    count: Count
    design: str
    values: dict[str, Any]
    view: View
    model: Spec
    simulate_with: Spec
    fixed_truth: bool
    totals: tuple[float, float]
    sampler: Sampler


def batches(name: str, entry: Replicates, context: Context, sampler: Changes) -> dict[str, Batch]:
    place = f"config, {context.study}, {name}"
    if entry.design not in context.data_sets:
        hint = nearest(entry.design, context.data_sets)
        raise InputError(f"{place}.design: there is no data set '{entry.design}'. {hint}")
    model = merged(context.models.section(entry.model.get("family")), entry.model)
    first = {
        **entry.model_dump(include={"design", "view", "fixed_truth", "totals"}),
        "name": name,
        "first": 0,
        "count": entry.batch,
        "values": context.data_sets[entry.design].values,
        "model": model,
        "simulate_with": merged(model, entry.simulate_with),
        "sampler": context.sampler(sampler, entry.sampler),
    }
    task = validated(Task, first, place)
    content = task.model_dump(mode="json")
    return {
        f"{name}-{start:04}": Batch(
            module="replicates", task=content | {"first": start}, family=task.model.family
        )
        for start in range(0, entry.replicates, entry.batch)
    }
