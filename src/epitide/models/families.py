"""Finding a model family's settings and code by its name."""

import json
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import PlainSerializer, PlainValidator, create_model

from epitide.discovery import optional, packages
from epitide.errors import InputError, nearest
from epitide.fingerprint import exists
from epitide.settings import Strict

if TYPE_CHECKING:
    import xarray as xr


class Family(Strict):
    """The specification of one model."""

    family: str
    counted: ClassVar[tuple[str, ...]]  # its series of counts; the first that it has is the main
    shared: ClassVar[str] = ""  # the one key that `models` holds for it in the config, if not all
    view_keys: ClassVar[tuple[str, ...]] = ()  # that a user may set, beside start and end

    def part(self, name: str) -> Any:
        """One of the family's modules, or None if it has no such one."""
        return optional(f"epitide.models.{self.family}.{name}")

    def in_effect(self) -> Self:
        """With the settings that its choices leave unread at their defaults, so that changing one
        of those reruns nothing."""
        return self

    def code(self, *, simulation: bool = False) -> list[str]:
        """What fitting imports on demand, which a hash of its code must cover."""
        package = f"epitide.models.{self.family}"
        parts = ["settings", "data", "model", *["simulate"] * simulation]
        parts += ["derived"] * exists(f"{package}.derived")
        return [f"{package}.{part}" for part in parts]


def names() -> tuple[str, ...]:
    return packages("epitide.models")


def settings_of(family: object) -> type[Family]:
    if family not in names():
        problem = "it is required" if family is None else f"'{family}' is not a choice"
        raise ValueError(f"family: {problem}. {nearest(str(family), names())}")
    name = str(family).title().replace("_", "")
    return getattr(import_module(f"epitide.models.{family}.settings"), name)


def _validate(value: Any) -> Any:
    if isinstance(value, Family):
        return value
    if not isinstance(value, Mapping):
        raise ValueError("give the family and its settings, as in {family: seir}.")
    return settings_of(value.get("family")).model_validate(value)


def _dump(spec: Family, info: Any) -> Any:
    return spec.model_dump(mode=info.mode)


type Spec = Annotated[Any, PlainValidator(_validate), PlainSerializer(_dump)]  # any `Family`


@cache
def sections() -> type[Strict]:
    """The config's `models`: each family's specification, before a study's own changes."""
    fields: dict[str, Any] = {}
    for name in names():
        kind: Any = settings_of(name)
        kind = kind.model_fields[kind.shared].annotation if kind.shared else kind
        fields[name] = (kind, kind())
    return create_model("Models", __base__=Strict, **fields)


def specification(fit: "xr.DataTree") -> Any:
    """The specification that a stored fit was made with."""
    content = json.loads(fit.attrs["specification"])
    if "family" not in content:
        raise InputError("This fit is of a user's own model, and has no specification.")
    return _validate(content)
