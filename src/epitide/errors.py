"""The one exception that users are meant to read."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """A fault that the user can mend. The message names the place, the cause and the remedy."""


def nearest(name: str, choices: Iterable[str]) -> str:
    """A sentence that points from a wrong name to the valid ones."""
    valid = [str(choice) for choice in choices]
    close = get_close_matches(name, valid, n=1, cutoff=0.4)
    hint = f"Did you mean '{close[0]}'? " if close else ""
    return f"{hint}Valid: {', '.join(valid)}."


@contextmanager
def exit_on_input_error() -> Iterator[None]:
    """End with the message alone. For a rule's functions, where Snakemake would add a traceback."""
    try:
        yield
    except InputError as error:
        raise SystemExit(f"Error: {error}") from None
