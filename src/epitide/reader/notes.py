"""What the reader assumed, in sentences that a program can pick by their topic."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

type Topic = Literal[
    "reading",  # how the file was understood
    "cutoff",
    "unusable group",
    "missing",
    "withheld",
    "negative",
    "backlog",
    "leading zeros",
    "weekly batches",
]


@dataclass(frozen=True)
class Note:
    text: str
    topic: Topic = "reading"


def placed(place: str, notes: Iterable[Note]) -> list[str]:
    """Each note once, led by the name of its file."""
    return [f"{place}: {note.text}" for note in dict.fromkeys(notes)]
