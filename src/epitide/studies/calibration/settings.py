"""Simulation-based calibration, coverage at a fixed truth, and the headline fits' sensitivity."""

from typing import Annotated

from pydantic import StringConstraints

from epitide.grid.replicates import Replicates, batches
from epitide.grid.study import Batch, Context, Plan, StudySettings


class Settings(StudySettings):
    models: dict[Annotated[str, StringConstraints(pattern=r"^\w+$")], Replicates]
    headline_fits: tuple[str, ...]  # as "study/fit"


def plan(settings: Settings, context: Context) -> Plan:
    planned: dict[str, Batch] = {}
    for name, entry in settings.models.items():
        its_batches = batches(name, entry, context, settings.sampler)
        if entry.joins_with in (None, *context.studies):
            planned |= its_batches
    borrowed = tuple(fit for fit in settings.headline_fits if fit.split("/")[0] in context.studies)
    return Plan(batches=planned, borrowed=borrowed)
