"""Where the shipped workflow and config are, and a user's copy of a config file laid over them."""

from functools import cache
from pathlib import Path
from typing import Any

from epitide.settings import merged
from epitide.yaml_files import read_yaml

_PACKAGE = Path(__file__).parent
# The Snakefile and config/ are inside the package in a wheel, and at the root of a checkout.
HOME = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parents[1]
REFERENCE = HOME / "reference"  # what our own runs found and used, laid out as in results/


@cache
def shipped(name: str) -> dict[str, Any]:
    """Read once, so it must not be changed in place."""
    return read_yaml(HOME / "config" / name)


def copied(name: str, folder: Path) -> dict[str, Any]:
    """The user's copy in `folder`, which may be absent or hold only some keys."""
    path = folder / "config" / name
    return read_yaml(path) if path.is_file() and not path.samefile(HOME / "config" / name) else {}


def layered(name: str, folder: Path) -> dict[str, Any]:
    return merged(shipped(name), copied(name, folder))


def located(name: str) -> Path:
    """A file in the folder that the workflow runs in, or else among the shipped files."""
    own = Path(name).expanduser()
    return own if own.is_file() else HOME / name
