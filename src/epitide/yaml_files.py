"""Reading a YAML file of settings, in which a code or a name stays as it was written.

YAML 1.1 reads 013 as 11, NO as false and 12:30 as 750. Here a value is other than text only if it
prints as it was written. The settings' types turn text such as `no` or `1_000` into what they need.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, Self

import yaml

from epitide.errors import InputError

_MOST_BYTES = 16_000_000  # a run's settings.yaml may list each county's holidays
_MOST_VALUES = 1_000_000
_MOST_REPEATED = 1_000_000  # characters that aliases may stand for
_DEEPEST = 32
_OVERHEAD = 8  # of each value, in characters

_WORDS = {
    **dict.fromkeys(["", "~", "null", "Null", "NULL"]),
    **dict.fromkeys(["true", "True", "TRUE"], True),
    **dict.fromkeys(["false", "False", "FALSE"], False),
}
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL = re.compile(r"[-+]?(?=.*[.eE])([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_LONGEST_NUMBER = 40  # characters
_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Written(float):
    """A number such as 1.10 or 1e3, which may be a code, and so prints as it was written."""

    text: str

    @classmethod
    def of(cls, text: str) -> Self:
        number = cls(text)
        number.text = text
        return number

    def __str__(self) -> str:
        return self.text


yaml.SafeDumper.add_representer(
    _Written, lambda dumper, number: dumper.represent_float(float(number))
)


class _Node(NamedTuple):
    """With its size in characters and its depth, as they are once aliases are written out."""

    value: Any
    size: int
    depth: int


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            text = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    if len(text) > _MOST_BYTES:
        raise InputError(
            f"{path}: is larger than the limit of {_MOST_BYTES // 10**6} MB for settings. Check "
            "the path, and give long tables as files of their own."
        )
    try:
        content = _Builder(path, yaml.parse(text, _PARSER)).document()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = f", line {mark.line + 1}" if mark else ""
        cause = getattr(error, "problem", None) or error
        raise InputError(f"{path}{line}: not valid YAML ({cause}). Mend that place.") from None
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected lines of the form 'key: value'. Rewrite it so.")
    return content or {}


class _Builder:
    """Values from the parser's events, so that a file is refused as soon as it passes a limit."""

    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path, self.events = path, events
        self.anchors: dict[str, _Node] = {}
        self.values = self.repeated = 0

    def refusal(self, event: Any, message: str) -> InputError:
        return InputError(f"{self.path}, line {event.start_mark.line + 1}: {message}")

    def document(self) -> Any:
        content = None
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                if content is not None:
                    raise self.refusal(event, "a second document begins. Delete the '---'.")
                content = self.node(next(self.events), 0).value
        return content

    def node(self, event: Any, level: int) -> _Node:
        self.values += 1
        if self.values > _MOST_VALUES:
            raise self.refusal(
                event, f"the file has over {_MOST_VALUES:,} values. Give long tables as files."
            )
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event, level)
        self.check_depth(event, level)
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.refusal(event, f"the tag {event.tag[:50]!r} is not read. Delete it.")
        if isinstance(event, yaml.ScalarEvent):
            plain = not (event.style or event.tag)
            value = _typed(event.value) if plain else event.value
            node = _Node(value, len(event.value) + _OVERHEAD, 0)
        else:
            inner = [(each, self.node(each, level + 1)) for each in self.members()]
            listed = isinstance(event, yaml.SequenceStartEvent)
            node = _Node(
                [each.value for _, each in inner] if listed else self.mapping(inner),
                sum(each.size for _, each in inner) + _OVERHEAD,
                max((each.depth for _, each in inner), default=0) + 1,
            )
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def members(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def alias(self, event: Any, level: int) -> _Node:
        if (node := self.anchors.get(event.anchor)) is None:
            raise self.refusal(
                event, f"*{event.anchor} names no anchor that has ended. Define it further up."
            )
        self.repeated += node.size
        if self.repeated > _MOST_REPEATED:
            raise self.refusal(
                event,
                f"the aliases stand for over {_MOST_REPEATED:,} characters. Write out what you "
                "need in their place.",
            )
        self.check_depth(event, level + node.depth)
        return node

    def check_depth(self, event: Any, depth: int) -> None:
        if depth > _DEEPEST:
            raise self.refusal(
                event, f"is nested over {_DEEPEST} deep, as no setting is. Remove some levels."
            )

    def mapping(self, inner: list[tuple[Any, _Node]]) -> dict[str, Any]:
        """Every key is text. `<<` brings in the keys that are not given."""
        own, brought, lines = dict[str, Any](), dict[str, Any](), dict[str, int]()
        for (event, key), (_, (value, _, _)) in zip(inner[::2], inner[1::2], strict=True):
            if key.depth:
                raise self.refusal(event, "a key is a list or a mapping. Give it a plain name.")
            text = getattr(event, "value", str(key.value))
            if text in lines:
                raise self.refusal(
                    event, f"{text[:50]!r} is given twice, first on line {lines[text]}. Keep one."
                )
            lines[text] = event.start_mark.line + 1
            if text != "<<":
                own[text] = value
                continue
            for other in reversed(value if isinstance(value, list) else [value]):
                if not isinstance(other, dict):
                    raise self.refusal(event, "'<<' takes mappings. Give it one, as in *name.")
                brought |= other
        return brought | own


def _typed(text: str) -> Any:
    if len(text) > _LONGEST_NUMBER:
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(text) if str(float(text)) == text else _Written.of(text)
    if _DATE.fullmatch(text):
        with suppress(ValueError):
            return date.fromisoformat(text)
    return _WORDS.get(text, text)
