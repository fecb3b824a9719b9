"""The base of every study: its settings laid over the config's, and the cells that they make."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import StringConstraints

from epitide.datasets.hubs import Archive
from epitide.datasets.settings import DataSet
from epitide.errors import InputError
from epitide.inference.settings import Sampler
from epitide.models import families
from epitide.settings import Strict, merged, validated
from epitide.workflow.grid.axes import WithAxes

type Changes = dict[str, Any]  # part of a section, laid over it and validated as a whole
type Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_]+$")]  # part of a file's name


class UserModel(Strict):
    """A user's PyMC model, fitted to the data of one of the study's fits and compared with it."""

    file: str  # with `build(data, **settings)`
    beside: str  # the name of that fit
    settings: dict[str, Any] = {}
    sampler: Changes = {}


class StudySettings(WithAxes):
    sampler: Changes = {}
    user_models: dict[Name, UserModel] = {}


@dataclass(frozen=True)
class Context:
    """What a study may draw on beside its own settings."""

    models: dict[str, Any]  # the config's section of that name
    sampler: Sampler
    data_sets: dict[str, DataSet]
    reported: tuple[str, ...]  # the studies in the report
    hubs: dict[str, Archive]
    simulated: bool  # whether stand-ins replace all that would be downloaded
    own_data: tuple[str, ...] = ()  # the data sets that the user's files replace


class Study[S: Strict]:
    """A study's `Grid` has a method for each rule, from the rule's wildcards to its cell.

    `prepare` resolves every model and sampler that the config changes, so that a fault in one
    stops the workflow before any job.
    """

    data_sets: tuple[str, ...] = ()  # all that it reads
    downloads: tuple[str, ...] = ()  # and the upstream files that it reads as they are

    def __init__(self, name: str, settings: S, context: Context) -> None:
        self.name, self.settings, self.context = name, settings, context
        self.families: dict[str, None] = {}  # in use, in order
        self.time_limit = 0.0  # the longest of any fit
        self.user_models: dict[str, UserModel] = getattr(settings, "user_models", {})
        self.prepare()
        for entry in self.user_models.values():
            self.sampler(getattr(settings, "sampler", {}), entry.sampler)

    def prepare(self) -> None:
        pass

    def sampler(self, *changes: Changes, key: str = "sampler") -> Sampler:
        """Every fit's sampler passes through here, so that a cluster allows for its time limit."""
        sampler = self.changed(self.context.sampler, key, *changes)
        self.time_limit = max(self.time_limit, sampler.time_limit)
        return sampler

    def model(self, family: str, key: str = "model", changes: Changes | None = None) -> Any:
        """A family's section of `models`, with the changes that the study holds under `key`."""
        try:
            kind = families.settings_of(family)
        except ValueError as error:
            raise InputError(f"config, {self.name}.{key}, {error}") from None
        self.families[family], section = None, self.context.models[family]
        values = merged({kind.shared: section} if kind.shared else section, changes or {})
        return validated(kind, values, f"config, {self.name}.{key}")

    def changed[T: Strict](self, section: T, key: str, *changes: Changes) -> T:
        values = section.model_dump()
        for change in changes:
            values = merged(values, change)
        return validated(type(section), values, f"config, {self.name}.{key}")
