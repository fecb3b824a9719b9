"""What the reader returns for a table of counts."""

from dataclasses import dataclass, field

import pandas as pd

from epitide.reader.notes import Note, Topic, placed
from epitide.wording import quoted


@dataclass(frozen=True)
class Counts:
    """Counts on a regular grid of `step` days (30 for calendar months), and what was assumed.

    `table` is sorted by group and date. It has `date` as the user dated it, `count` (NaN if
    missing), `group` if there are groups, and `first_date` and `last_date`, the inclusive days
    that the count covers. If the file hides counts, those are NaN, and lie from `lower` to `upper`.
    `refused` holds the groups that were left out, with the reason, and `warnings` the guesses that
    belong beside any result. The other fields are internal.
    """

    name: str
    table: pd.DataFrame
    step: int
    assumptions: list[Note] = field(default_factory=list)
    refused: dict[str, str] = field(default_factory=dict)
    beside: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)  # by stream and group
    versions: dict[str, dict[str, pd.DataFrame]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    reach: pd.Timestamp | None = None  # the last day of the file's counts, even if left out

    @property
    def grouped(self) -> bool:
        return "group" in self.table

    @property
    def notes(self) -> list[str]:
        return [note.text for note in self.assumptions]

    @property
    def named_notes(self) -> list[str]:
        return placed(self.name, self.assumptions)

    def named_notes_except(self, *topics: Topic) -> list[str]:
        return placed(self.name, (note for note in self.assumptions if note.topic not in topics))

    def place(self, group: str) -> str:
        """How a message names one series."""
        return f"{self.name}, group {quoted(group)}" if self.grouped else self.name
