"""The workflow's whole configuration, in layers: shipped, the user's copy, the scale, overrides."""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, cached_property, partial, reduce
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, create_model, field_validator, model_validator

from epitide.datasets.hubs import Archive
from epitide.datasets.own import OwnData
from epitide.datasets.settings import DataSet, Source
from epitide.discovery import packages
from epitide.errors import InputError, nearest
from epitide.home import HOME, copied, layered, shipped
from epitide.inference.settings import Sampler
from epitide.models import families
from epitide.settings import Count, Natural, Strict, merged, validated
from epitide.workflow.grid.axes import ADD, laid_over, with_added
from epitide.workflow.grid.study import Name
from epitide.yaml_files import read_yaml

CORE = (
    "sampling_distribution",
    "transmission_benchmark",
    "model_expansion",
    "external_validation",
    "calibration",
)
ALL = (*CORE, *(name for name in packages("epitide.studies") if name not in CORE))

ADDRESSES = ("mirror", "upstream")  # keys that change no result, and may hold a password
_YIELD = "yield_to_scale"  # says how to read the file that has it, and is no setting

type Values = dict[str, Any]


class _Yield(Strict):
    yield_to_scale: bool


class Resources(Strict):
    """For a fit's first attempt on a cluster. Each further attempt gets as much again."""

    threads: Count = 1
    memory_mb: Count = 2000
    spare_minutes: Count = 10  # beyond the sampler's time limit, for compiling and storing
    batch_minutes: Count = 60


class Analysis(Strict):
    """A settings file of `epitide rt` or of `epitide backtest`, under that command's name."""

    rt: str | None = None
    backtest: str | None = None
    blocks: Annotated[int, Field(ge=1, le=10_000)] = 1  # jobs that share each origin's regions

    @model_validator(mode="after")
    def _one_command(self) -> Self:
        if bool(self.rt) == bool(self.backtest):
            raise ValueError("name one settings file, as either `rt` or `backtest`.")
        return self


class Settings(Strict):
    """The keys that are no study's. `load_settings` adds `models`, and a section for each study."""

    scale: Literal["test", "quick", "paper"]
    name: str | None
    reference: str | None
    seed: Natural
    data: Literal["real", "simulated"]
    mirror: str | None
    upstream: str
    dispersed_starts: Natural
    compact_fits: bool
    resources: Resources
    sampler: Sampler
    models: Any
    sources: dict[str, Source]
    data_sets: dict[str, DataSet]
    hubs: dict[str, Archive]
    own_data: dict[str, OwnData]
    analyses: dict[Name, Analysis]

    @field_validator("name")
    @classmethod
    def _suits_a_folder(cls, name: str | None) -> str | None:
        if name is not None and not re.fullmatch(
            r"(?!simulated(-|$))\w[\w.-]{0,59}", name, re.ASCII
        ):
            raise ValueError(
                f"'{name}' cannot name a run. Use up to 60 letters, digits, _, - and dots, and do "
                "not begin with 'simulated'."
            )
        return name

    @model_validator(mode="after")
    def _paper_scale_needs_real_data(self) -> Self:
        if self.scale == "paper" and self.data == "simulated":
            raise ValueError(
                "the paper scale needs the real data. Set EPITIDE_MIRROR, or use quick."
            )
        return self

    @model_validator(mode="after")
    def _own_data_replace_known_tables(self) -> Self:
        for name, own in self.own_data.items():
            if name not in self.data_sets:
                raise ValueError(f"own_data: no data set '{name}'. {nearest(name, self.data_sets)}")
            tables = self.data_sets[name].tables
            for table in own.files.keys() - set(tables):
                raise ValueError(
                    f"own_data.{name}.files: no table '{table}'. {nearest(table, tables)}"
                )
            if self.data == "simulated":
                raise ValueError("own_data cannot join a run on simulated data. Set data to real.")
        return self

    @cached_property
    def downloads(self) -> dict[str, Source]:
        """Every upstream file, by its path in data/raw."""
        return self.sources | {
            f"hubs/{hub}/{name}": source
            for hub, archive in self.hubs.items()
            for name, source in archive.files.items()
        }

    @property
    def download_base(self) -> str:
        return os.environ.get("EPITIDE_MIRROR") or self.mirror or self.upstream


def load_settings(overrides: Mapping[str, Any], folder: Path = Path()) -> Settings:
    """`folder` may hold a `config/` of the user's own, with any of the shipped files."""
    ours, theirs = _layer(shipped), _layer(partial(copied, folder=folder))
    base, scales = (laid_over(*pair) for pair in zip(ours, theirs, strict=True))
    catalogues = {"sources": "sources", "data_sets": "datasets", "hubs": "hubs"}
    base = merged({key: layered(f"{name}.yaml", folder) for key, name in catalogues.items()}, base)
    scale = merged(base, overrides)["scale"]
    if not isinstance(scale, str) or scale not in scales:
        raise InputError(f"config, scale: '{scale}' is not a choice. {nearest(str(scale), scales)}")
    values = reduce(laid_over, [scales[scale] or {}, overrides], base)
    del values[_YIELD]
    for study in ALL:
        if isinstance(values[study], Mapping) and ADD in values[study]:
            kind = study_module(study, "settings").Settings
            values[study] = with_added(kind, values[study], study)
    return validated(_whole(), values, "config")


def as_given(files: Iterable[Path | str], flags: Mapping[str, Any]) -> Values:
    """A command's `--configfile` and `--config`. Snakemake's own reading takes 013 for 11."""
    return reduce(laid_over, [*map(read_yaml, map(Path, files)), flags], dict[str, Any]())


def overrides_in(
    config: Mapping[str, Any],
    files: Iterable[Path | str] = (),
    flags: Mapping[str, Any] | None = None,
) -> Values:
    """What Snakemake's `config` lays over the scale.

    A file with `yield_to_scale`, such as a copy of config.yaml, gives only the values that are not
    as shipped. The others are the quick scale's, and would undo any other scale. `files` and
    `flags` are the command's `--configfile` and `--config`.
    """
    layers = [read_yaml(Path(each)) for each in files]
    if any(map(_yields, [config, *layers])):
        standing = [*(each for each in layers if not _yields(each)), flags or {}]
        config = _changes(config, _layer(shipped)[0], reduce(laid_over, standing))
    return {key: value for key, value in config.items() if key != _YIELD}


def changes_in(config: Mapping[str, Any]) -> list[str]:
    """The keys of a run's settings, or of part of them, that are not as shipped for its scale."""
    usual = load_settings({key: config[key] for key in ("scale", "data")}, HOME)
    changes = _changes(config, usual.model_dump(mode="json"), {})
    return [".".join(path) for path in _paths(changes)]


def study_module(study: str, part: str) -> Any:
    return import_module(f"epitide.studies.{study}.{part}")


def page_of(study: str, folder: Path = Path()) -> Values:
    content = layered(f"studies/{study}.yaml", folder)
    return {key: value for key, value in content.items() if key not in ("settings", "scales")}


@cache
def _whole() -> type[Settings]:
    fields: Any = {name: (study_module(name, "settings").Settings, ...) for name in ALL}
    return create_model("Config", __base__=Settings, models=(families.sections(), ...), **fields)


def _layer(read: Callable[[str], Values]) -> tuple[Values, Values]:
    """One config folder's settings and its changes by scale, with those in the studies' files."""
    base, scales = dict[str, Any](), dict[str, Any]()
    for study in ALL:
        content = read(f"studies/{study}.yaml")
        own, by_scale = (_section(content, key, study) for key in ("settings", "scales"))
        base[study] = own
        for scale, changes in by_scale.items():
            scales.setdefault(scale, {})[study] = changes or {}
    shared = {scale: changes or {} for scale, changes in read("scales.yaml").items()}
    return laid_over(base, read("config.yaml")), merged(scales, shared)


def _section(content: Values, key: str, study: str) -> Values:
    if not isinstance(section := content.get(key) or {}, dict):
        raise InputError(
            f"config/studies/{study}.yaml, {key}: expected 'key: value'. Rewrite it so."
        )
    return section


def _yields(config: Mapping[str, Any]) -> bool:
    earlier_copy = {"scale", "upstream"} <= config.keys()  # from before config.yaml had the key
    return validated(_Yield, {_YIELD: config.get(_YIELD, earlier_copy)}, "config").yield_to_scale


def _paths(values: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    for key, value in values.items():
        inner = _paths(value) if isinstance(value, Mapping) else [()]
        yield from ((key, *path) for path in inner)


def _changes(
    values: Mapping[str, Any], defaults: Mapping[str, Any], asked: Mapping[str, Any]
) -> Values:
    changes = {}
    for key, value in values.items():
        if isinstance(value, Mapping) and isinstance(defaults.get(key), Mapping):
            inner = asked[key] if isinstance(asked.get(key), Mapping) else {}
            changes[key] = _changes(value, defaults[key], inner)
        elif key in asked or key not in defaults or _plain(value) != _plain(defaults[key]):
            changes[key] = value
    return changes


def _plain(value: Any) -> str:
    """Snakemake may hand over a date as text."""
    return json.dumps(value, default=str)
