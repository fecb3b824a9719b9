"""What a study needs computed. Everything here is plain data, which reaches a job as JSON."""

from dataclasses import dataclass, field
from typing import Any

from epitide.datasets.settings import DataSet
from epitide.inference.settings import Sampler
from epitide.models.families import Spec
from epitide.models.flaxman.settings import Flaxman
from epitide.models.hierarchical.settings import HierarchicalPriors
from epitide.models.nowcast.settings import Nowcast
from epitide.models.renewal.settings import Renewal
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seir.settings import Seir
from epitide.models.view import View
from epitide.settings import Strict, merged, validated

type Changes = dict[str, Any]  # part of a section, laid over it and validated as a whole


class Fit(Strict):
    data_set: str
    model: Spec
    sampler: Sampler
    view: View = View()
    may_fail: bool = False  # in a grid, a model that cannot be built is a result


class Batch(Strict):
    """A job of many small fits, of which only a table is kept."""

    module: str  # in `epitide.studies.batches`
    task: dict[str, Any]
    family: str
    data_sets: tuple[str, ...] = ()
    fits: tuple[str, ...] = ()  # of the same study


@dataclass(frozen=True)
class Plan:
    fits: dict[str, Fit] = field(default_factory=dict)
    batches: dict[str, Batch] = field(default_factory=dict)
    data_sets: tuple[str, ...] = ()  # that the tables read
    borrowed: tuple[str, ...] = ()  # other studies' fits, as "study/fit"


class Models(Strict):
    """Each family's specification, before a study's own changes."""

    seir: Seir = Seir()
    seeiir: Seeiir = Seeiir()
    renewal: Renewal = Renewal()
    flaxman: Flaxman = Flaxman()
    hierarchical: HierarchicalPriors = HierarchicalPriors()
    nowcast: Nowcast = Nowcast()

    def section(self, family: object) -> Changes:
        """What a specification of this family starts from."""
        sections = self.model_dump()
        return (
            {"priors": sections["hierarchical"]}
            if family == "hierarchical"
            else sections.get(str(family), {})
        )


@dataclass(frozen=True)
class Context:
    """What a plan may draw on beside its own settings."""

    study: str
    models: Models
    default_sampler: Sampler
    data_sets: dict[str, DataSet]
    studies: tuple[str, ...]  # in the report

    def sampler(self, *changes: Changes) -> Sampler:
        return self.changed(self.default_sampler, "sampler", *changes)

    def changed[S: Strict](self, section: S, key: str, *changes: Changes) -> S:
        values = section.model_dump()
        for change in changes:
            values = merged(values, change)
        return validated(type(section), values, f"config, {self.study}.{key}")


class StudySettings(Strict):
    sampler: Changes = {}
