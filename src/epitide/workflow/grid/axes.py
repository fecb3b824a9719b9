"""A study's section `add`, whose values join the axes of its grid instead of replacing them."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, ClassVar

from epitide.errors import InputError, nearest
from epitide.settings import Strict, merged, validated

ADD = "add"


class WithAxes(Strict):
    """A study's settings. An axis is one of its lists, named by its keys with dots between them."""

    AXES: ClassVar[tuple[str, ...]] = ()

    def axes(self) -> list[str]:
        return list(self.AXES)

    def joined(self, axis: str, values: list[Any]) -> dict[str, Any]:
        """The changes to these settings by which an axis gains values."""
        return _nested(axis, [*self._values(axis), *values])

    def without_repeats(self, axis: str) -> dict[str, Any]:
        values = self._values(axis)
        return _nested(axis, list(dict.fromkeys(values))) if values else {}

    def _values(self, axis: str) -> Any:
        return reduce(
            lambda part, key: (part or {}).get(key, ()), axis.split("."), self.model_dump()
        )


def with_added[S: WithAxes](kind: type[S], section: Mapping[str, Any], study: str) -> S:
    """The settings from a study's section, after all layers, with its `add` applied."""
    values = {key: value for key, value in section.items() if key != ADD}
    settings, place = validated(kind, values, f"config, {study}"), f"config, {study}.{ADD}"
    if not isinstance(added := section[ADD] or {}, Mapping):
        raise InputError(f"{place}: expected 'axis: value'. Rewrite it so.")
    for axis, more in _axes_in(added):
        if axis not in (axes := settings.axes()):
            hint = nearest(axis, axes) if axes else "This study has none. Remove it."
            raise InputError(f"{place}: there is no axis '{axis}'. {hint}")
        try:
            values = merged(values, settings.joined(axis, more))
        except ValueError as error:
            raise InputError(f"{place}.{axis}: {error}") from None
        values = merged(values, validated(kind, values, f"{place}.{axis}").without_repeats(axis))
        settings = kind.model_validate(values)
    return settings


def laid_over(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Like `merged`, for two layers of the whole config: what both add to a study is kept."""
    result = merged(base, changes)
    for study in base.keys() & changes.keys():
        both = [
            each[study].get(ADD) for each in (base, changes) if isinstance(each[study], Mapping)
        ]
        if len(both) == 2 and all(isinstance(each, Mapping) for each in both):
            added: dict[str, list[Any]] = {}
            for axis, values in (pair for each in both for pair in _axes_in(each)):
                added.setdefault(axis, []).extend(values)
            result[study] = {**result[study], ADD: added}
    return result


def _axes_in(added: Mapping[str, Any]) -> Iterator[tuple[str, list[Any]]]:
    for key, value in added.items():
        if isinstance(value, Mapping):
            yield from ((f"{key}.{inner}", values) for inner, values in _axes_in(value))
        else:
            yield str(key), list(value) if isinstance(value, list | tuple) else [value]


def _nested(axis: str, values: list[Any]) -> dict[str, Any]:
    key, _, inner = axis.partition(".")
    return {key: _nested(inner, values) if inner else values}
