"""The user's own command with other options, ready to be pasted into a shell."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any


def command_with(argv: Sequence[str], changes: Mapping[str, Any]) -> str:
    """A changed option's flags are replaced. None or False leaves none, but for `cumulative`."""
    end = argv.index("--") if "--" in argv else len(argv)
    words = list(argv[:end])
    for key, value in changes.items():
        flag = f"--{key.replace('_', '-')}"
        words = _without(words, flag, switch=isinstance(value, bool))
        words += ["--no-cumulative"] * (key == "cumulative" and value is False)
        for each in value if isinstance(value, tuple) else [value] * bool(value):
            words += [flag] if each is True else _pair(flag, str(each))
    return " ".join(map(_quoted, ["epitide", *words, *argv[end:]]))


def _pair(flag: str, value: str) -> list[str]:
    """A value that begins with a dash would be taken for a flag."""
    return [f"{flag}={value}"] if value.startswith("-") else [flag, value]


def _without(words: list[str], flag: str, *, switch: bool) -> list[str]:
    return [
        word
        for before, word in zip(["", *words], words, strict=False)
        if word.partition("=")[0] != flag and (switch or before != flag)
    ]


def _quoted(word: str) -> str:
    """A control character is spelled out, as bash and zsh read it, lest it steer the terminal."""
    if word.isprintable():
        return shlex.quote(word)
    return "$'" + "".join(f"\\x{byte:02x}" for byte in word.encode(errors="surrogateescape")) + "'"
