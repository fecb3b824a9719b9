"""Upstream files, turned into each data set's tidy tables. docs/data.md lists the columns."""

import pkgutil
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epitide.discovery import optional
from epitide.errors import InputError, nearest

if TYPE_CHECKING:
    from epitide.tables import Tables

type Files = Mapping[str, Path]
type Values = Mapping[str, Any]


def prepare(name: str, files: Files, values: Values) -> "Tables":
    """A data set's tables, by the module of its name, from its files and its `values`."""
    found: Any = optional(f"{__name__}.{name}") if name.isidentifier() else None
    if not hasattr(found, "prepare"):
        hint = nearest(name, (each.name for each in pkgutil.iter_modules(__path__)))
        raise InputError(f"The data set '{name}' has no module in {__name__}. {hint}")
    return found.prepare(files, values)
