"""Finding studies, model families and time processes by name, and importing on first use."""

import ast
import inspect
import pkgutil
import sys
from collections.abc import Callable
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


def on_demand(package: str) -> tuple[Callable[[str], Any], list[str]]:
    """A package's `__getattr__` and `__all__`, for the names that it imports `as` themselves.

    It does so for the type checker alone, and each is really imported when it is first used.
    """
    nodes = ast.walk(ast.parse(inspect.getsource(sys.modules[package])))
    imports = [node for node in nodes if isinstance(node, ast.ImportFrom)]
    homes = {each.name: str(node.module) for node in imports for each in node.names if each.asname}

    def attribute(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module '{package}' has no attribute '{name}'")
        inside = homes[name] == package
        value = (
            import_module(f"{package}.{name}")
            if inside
            else getattr(import_module(homes[name]), name)
        )
        setattr(sys.modules[package], name, value)
        return value

    return attribute, sorted(homes)
