"""Refusals that options would mend, and the search for all the options that a file needs."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from epitide.errors import InputError

if TYPE_CHECKING:
    from pydantic import BaseModel

type Changes = Mapping[str, Any]  # to the options; None or False drops one

_MOST_TRIES = 24
_MOST_SHOWN = 4


class NeedsOptionsError(InputError):
    """Its `choices` come likeliest first. `either` means that the file favours none of them."""

    def __init__(self, message: str, *choices: Changes, either: bool = False) -> None:
        super().__init__(message)
        self.choices, self.either = choices, either


class AdvisedError(InputError):
    """A refusal with `solutions`, each of which was tried and reads the file."""

    def __init__(self, message: str, solutions: list[Changes]) -> None:
        super().__init__(message, solutions)
        self.message, self.solutions = message, solutions

    def __str__(self) -> str:
        return self.ending_with(_keywords, "set of keywords")

    def ending_with(self, spell: Callable[[Changes], str], what: str) -> str:
        several = f"Each {what} reads it, the likeliest last:"
        lead = several if len(self.solutions) > 1 else f"This {what} reads it:"
        return "\n".join([self.message, lead, *(f"  {spell(s)}" for s in self.solutions[::-1])])


def advised[Options: BaseModel, Result](
    read: Callable[[Options], Result], options: Options
) -> Result:
    """Read, or else follow the refusal's choices until one reads, and refuse with those."""
    tries, dead_ends = iter(range(_MOST_TRIES)), list[str]()

    def solved(
        error: NeedsOptionsError, so_far: Changes, *, every: bool
    ) -> Iterator[tuple[Changes, list[str]]]:
        """Each solution, with the further refusals that it settles."""
        for choice in error.choices:
            changes, found = {**so_far, **choice}, list[tuple[Changes, list[str]]]()
            if changes == so_far or next(tries, None) is None:
                continue
            try:
                read(options.model_copy(update=changes))
                found = [(changes, [])]
            except InputError as further:
                if isinstance(further, NeedsOptionsError):
                    deeper = solved(further, changes, every=further.either)
                    found = [(each, [str(further), *said]) for each, said in deeper]
                dead_ends.append(str(further))
            yield from found
            if found and not every:
                return

    try:
        return read(options)
    except NeedsOptionsError as error:
        error.__traceback__ = None  # which would keep the first reading's tables in memory
        found = list(solved(error, {}, every=True))[:_MOST_SHOWN]
        further = found[0][1] if found else [each for each in dead_ends[:1] if each != str(error)]
        message = "\n".join([str(error), *(f"After that, {each}" for each in further)])
    if found:
        raise AdvisedError(message, [changes for changes, _ in found])
    raise InputError(message)


def _keywords(changes: Changes) -> str:
    return ", ".join(f"{key}={value!r}" for key, value in changes.items())
