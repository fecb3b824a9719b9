"""What one job of a study's analysis reads, and which tables and estimates it makes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any


@dataclass(frozen=True)
class Summary:
    """Tables and estimates that have the same inputs. Its rule is `tables_<study>_<name>`.

    Fits, batches and claims are given by patterns of their names, in which * matches any text. The
    fits and batches are chosen among those that the study's rules list.
    """

    name: str
    function: str  # "module.function" in the study's package: from `Inputs` and `given` to findings
    tables: Sequence[str] = ()
    claims: Sequence[str] = ()
    fits: Sequence[str] = ()
    batches: Sequence[str] = ()
    data: Sequence[str] = ()  # data sets
    other_tables: Sequence[str] = ()  # of the same study
    published: Sequence[str] = ()  # the claims whose published values a table prints
    given: Mapping[str, Any] = field(default_factory=dict)  # the settings that the function takes


def matching(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    """The names that match any of the patterns, in their own order."""
    exact, wild = set(patterns), [each for each in patterns if set(each) & set("*?[")]
    return [
        name for name in names if name in exact or any(fnmatchcase(name, each) for each in wild)
    ]
