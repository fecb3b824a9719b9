"""Hashes that tell whether something made earlier is still valid."""

import ast
import hashlib
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

_SOURCE = Path(__file__).parent.parent
_PART_OF_A_MODULE = (".html", ".css", ".js")  # a page's files, under the module's name


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def seed_for(seed: int, *names: object) -> int:
    """A seed that depends on the config's seed and on names, but not on the order of jobs."""
    return int(digest(seed, *names)[:15], 16)


@cache
def code_hash(*modules: str) -> str:
    """A hash of these modules' source and that of every Epitide module they import.

    A module that does not exist is skipped, since some are optional.
    """
    found: set[str] = set()
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        if module not in found and _path(module).exists():
            found.add(module)
            waiting += _read(module)[1]
    return digest(*(_read(module)[0] for module in sorted(found)))


@cache
def versions(*libraries: str) -> dict[str, str]:
    """Of those that are installed, since not every platform has each."""
    found = ((name, next(iter(distributions(name=name)), None)) for name in libraries)
    return {name: each.version for name, each in found if each}


def _path(module: str) -> Path:
    stem = _SOURCE.joinpath(*module.split("."))
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")


@cache
def _read(module: str) -> tuple[str, list[str]]:
    """A module's own hash, and the Epitide modules that it imports at its top level."""
    source = _path(module).read_text(encoding="utf-8")
    imported = []
    body = ast.parse(source).body
    for node in body + [inner for each in body if isinstance(each, ast.Try) for inner in each.body]:
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("epitide"):
            for alias in node.names:
                inner = f"{node.module}.{alias.name}"
                imported.append(inner if _path(inner).exists() else str(node.module))
    beside = (_path(module).with_suffix(suffix) for suffix in _PART_OF_A_MODULE)
    return digest(source, *(each.read_bytes() for each in beside if each.exists())), imported
