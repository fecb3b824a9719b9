"""Finding studies, model families and time processes by name, and importing on first use."""

import pkgutil
import sys
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any


@cache
def packages(parent: str) -> tuple[str, ...]:
    """The names of the packages inside a package, in alphabetical order. None is imported."""
    found = pkgutil.iter_modules(import_module(parent).__path__)
    return tuple(sorted(each.name for each in found if each.ispkg))


def optional(module: str) -> Any:
    """A module, or None if there is no such file."""
    return import_module(module) if find_spec(module) else None


def on_demand(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`, which imports each name from its home when it is first used."""

    def attribute(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        setattr(sys.modules[package], name, value := getattr(import_module(homes[name]), name))
        return value

    return attribute
