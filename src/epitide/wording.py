"""Quoting a user's text in a message, which must stay short and safe for a terminal."""

from collections.abc import Iterable

_LONGEST_QUOTE = 50
_LONGEST_LIST = 12


def quoted(text: object) -> str:
    text = str(text)
    return repr(text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}...")


def listed(names: Iterable[object], most: int = _LONGEST_LIST) -> str:
    names = list(names)
    shown = ", ".join(map(quoted, names[:most]))
    hidden = len(names) - most
    return f"{shown} and {hidden:,} more" if hidden > 0 else shown


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def one_line(text: str) -> str:
    """A name or a value as an option can give it, since spacing is ignored there."""
    return " ".join(text.split())
