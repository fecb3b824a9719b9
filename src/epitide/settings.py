"""The strict base of all settings, and errors that name the key at fault."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from epitide.errors import InputError, nearest

type NotNegative = Annotated[float, Field(ge=0)]
type Positive = Annotated[float, Field(gt=0)]
type Share = Annotated[float, Field(gt=0, le=1)]
type Count = Annotated[int, Field(gt=0)]
type Some[T] = Annotated[tuple[T, ...], Field(min_length=1)]
type Natural = Annotated[int, Field(ge=0)]
type Repeats = Annotated[int, Field(ge=0, le=100_000)]  # of a whole simulation and fit


def as_day(value: Any) -> date:
    try:
        return date.fromisoformat(str(value)[:10])
    except ValueError:
        raise ValueError(f"'{value}' is not a date. Write it as in 2024-06-03.") from None


type Day = Annotated[date, BeforeValidator(as_day)]


class Strict(BaseModel):
    """Frozen settings that refuse unknown keys."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: Any) -> Any:
        """Name a misspelt key's nearest neighbour, and complete a partly given section."""
        if not isinstance(values, Mapping):
            return values
        completed = dict(values)
        for key, value in values.items():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key '{key}'. {nearest(str(key), cls.model_fields)}")
            default, kind = cls.model_fields[key].default, cls.model_fields[key].annotation
            if isinstance(value, date) and kind in (str, str | None):  # a sheet's name, say
                completed[key] = str(value)
            if isinstance(default, Strict) and isinstance(value, Mapping):
                completed[key] = merged(default.model_dump(), value)
        return completed

    def updated[S: Strict](self: S, changes: Mapping[str, Any] | None = None, **more: Any) -> S:
        """A validated copy with these changes, which may reach into nested sections."""
        return self.model_validate(merged(self.model_dump(), {**(changes or {}), **more}))


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, section by section."""
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if nested else value
    return result


def validated[M: BaseModel](kind: type[M], values: Any, place: str) -> M:
    """Validate settings, or raise an error with a line for each key at fault."""
    try:
        return kind.model_validate(values)
    except ValidationError as error:
        raise InputError(explained(error, place)) from None


def explained(error: ValidationError, place: str) -> str:
    return "\n".join(dict.fromkeys(_explain(fault, place) for fault in error.errors()))


def _explain(fault: Any, place: str) -> str:
    key = ".".join(str(part) for part in fault["loc"])
    reason = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "literal_error":
        choices = fault["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        reason = f"'{fault['input']}' is not a choice. {nearest(str(fault['input']), choices)}"
    elif fault["type"] == "missing":
        reason = "this key is required. Add it."
    elif fault["type"] != "value_error":
        reason = f"{fault['input']!r} is not valid. {reason}."
    return f"{place}, {key}: {reason}" if key else f"{place}: {reason}"


def chosen[T](name: str, choices: Mapping[str, T]) -> T:
    if name not in choices:
        raise InputError(f"'{name}' is not a choice. {nearest(name, choices)}")
    return choices[name]
