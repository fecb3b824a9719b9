"""Finding a model family's settings and code by its name."""

import json
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

from pydantic import PlainSerializer, PlainValidator, create_model

from epitide.errors import InputError, nearest
from epitide.settings import Strict

if TYPE_CHECKING:
    import xarray as xr

    from epitide.models.preset import Preset

# Each family's package. None is imported here, or every fit would depend on every family's code.
_PACKAGES = {
    "flaxman": "flaxman",
    "hierarchical": "hierarchical",
    "hierarchical_extended": "hierarchical_extended",
    "monitor": "monitor",
    "nowcast": "nowcast",
    "nowcast_adaptive": "nowcast",
    "renewal": "renewal",
    "seeiir": "seeiir",
    "seir": "seir",
}


class Family(Strict):
    """The specification of one model."""

    family: str
    counted: ClassVar[tuple[str, ...]]  # its series of counts; the first that it has is the main
    shared: ClassVar[str] = ""  # the one key that `models` holds for it in the config, if not all
    view_keys: ClassVar[tuple[str, ...]] = ()  # that a user may set, beside start and end

    @property
    def preset(self) -> "Preset[Self]":
        """Its code, which is imported on first use, so that settings stay light."""
        kind: type[Preset[Self]] = import_module(self.code()[0]).Preset
        return kind(self)

    def narrowed[S: Family](self, kind: type[S]) -> S:
        """Itself, where only this kind of family will do."""
        if not isinstance(self, kind):
            raise InputError(f"The family {self.family} cannot serve here. Choose another.")
        return self

    def in_effect(self) -> Self:
        """With the settings that its choices leave unread at their defaults, so that changing one
        of those reruns nothing."""
        return self

    def code(self) -> list[str]:
        """What fitting imports on demand, which a hash of its code must cover."""
        return [f"epitide.models.{_PACKAGES[self.family]}.preset"]


def names() -> tuple[str, ...]:
    return tuple(_PACKAGES)


def settings_of(family: object) -> type[Family]:
    if family not in names():
        problem = "it is required" if family is None else f"'{family}' is not a choice"
        raise ValueError(f"family: {problem}. {nearest(str(family), names())}")
    module = import_module(f"epitide.models.{_PACKAGES[str(family)]}.settings")
    kind: type[Family] = getattr(module, str(family).title().replace("_", ""))
    return kind


def _validate(value: Any) -> Family:
    if isinstance(value, Family):
        return value
    if not isinstance(value, Mapping):
        raise ValueError("give the family and its settings, as in {family: seir}.")
    return settings_of(value.get("family")).model_validate(value)


def _dump(spec: Family, info: Any) -> Any:
    return spec.model_dump(mode=info.mode)


type Spec = Annotated[Family, PlainValidator(_validate), PlainSerializer(_dump)]


@cache
def sections() -> type[Strict]:
    """The config's `models`: each family's specification, before a study's own changes."""
    fields: dict[str, Any] = {}
    for name in names():
        kind: Any = settings_of(name)
        kind = kind.model_fields[kind.shared].annotation if kind.shared else kind
        fields[name] = (kind, kind())
    return create_model("Models", __base__=Strict, **fields)


def specification[S: Family](fit: "xr.DataTree", kind: type[S]) -> S:
    """The specification that a stored fit was made with, which must be of this kind."""
    content = json.loads(fit.attrs["specification"])
    if "family" not in content:
        raise InputError("This fit is of a user's own model, and has no specification.")
    return _validate(content).narrowed(kind)
