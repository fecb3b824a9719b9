"""Hashes that tell whether something made earlier is still valid."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.metadata import distributions
from importlib.util import resolve_name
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
    """A hash of these modules' source and that of every Epitide module they import."""
    return digest(*(_source(module) for module in sorted(imported_by(*modules))))


def imported_by(*modules: str) -> set[str]:
    """These modules, and all of Epitide's that they import, at any depth and within functions too.

    One that does not exist is an error, since a hash without it would not notice its changes.
    """
    found: set[str] = set()
    waiting = list(modules)
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += _imports(module)
    return found


def exists(module: str) -> bool:
    """Whether Epitide has such a module. Nothing is imported."""
    return _path(module).is_file()


@cache
def versions(*libraries: str) -> dict[str, str]:
    """Of those that are installed, since not every platform has each."""
    found = ((name, next(iter(distributions(name=name)), None)) for name in libraries)
    return {name: each.version for name, each in found if each}


def _path(module: str) -> Path:
    stem = _SOURCE.joinpath(*module.split("."))
    return stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")


@cache
def _text(module: str) -> str:
    if not exists(module):
        raise ModuleNotFoundError(f"there is no module {module} whose code could be hashed")
    return _path(module).read_text(encoding="utf-8")


@cache
def _source(module: str) -> str:
    beside = (_path(module).with_suffix(suffix) for suffix in _PART_OF_A_MODULE)
    return digest(_text(module), *(each.read_bytes() for each in beside if each.exists()))


@cache
def _imports(module: str) -> list[str]:
    package = module if _path(module).stem == "__init__" else module.rpartition(".")[0]
    found = []
    for node in _statements(ast.parse(_text(module))):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names if _is_ours(alias.name)]
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            found += [_home(parent, alias.name) for alias in node.names if _is_ours(parent)]
    return found


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == __package__


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """All that can run, which those for the type checker cannot."""
    if not (isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING"):
        yield node
        for block in ("body", "orelse", "handlers", "finalbody", "cases"):
            for inner in getattr(node, block, ()):
                yield from _statements(inner)


@cache
def _home(parent: str, name: str) -> str:
    """Of `from parent import name`. A package may import the name on demand, from elsewhere."""
    if _path(parent).stem != "__init__":
        return parent
    if exists(f"{parent}.{name}"):
        return f"{parent}.{name}"
    for node in ast.walk(ast.parse(_text(parent))):
        if isinstance(node, ast.ImportFrom) and name in (alias.asname for alias in node.names):
            return str(node.module)
    return parent
