"""The commit that this Epitide is."""

import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

UNKNOWN, _CHANGED = "unknown", " changed"
_HERE = Path(__file__).parent


class Commit(NamedTuple):
    id: str = UNKNOWN
    changed: bool = False  # whether the files differed from it

    def __str__(self) -> str:
        return self.id + _CHANGED * self.changed


@cache
def commit() -> Commit:
    """A checkout asks git. A wheel holds the answer, in a file `COMMIT`."""
    home = _HERE / "shipped" if (_HERE / "shipped").is_dir() else _HERE.parents[1]
    with suppress(OSError, subprocess.CalledProcessError):
        if (home / ".git").exists():
            changes = _git(home, "status", "--porcelain", "--untracked-files=no", ":!reference")
            added = _git(home, "ls-files", "--others", "--exclude-standard", "src", "workflow")
            return Commit(_git(home, "rev-parse", "HEAD"), bool(changes or added))
        noted = (home / "COMMIT").read_text(encoding="utf-8").strip()
        return Commit(noted.removesuffix(_CHANGED), noted.endswith(_CHANGED))
    return Commit()


def _git(home: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", *arguments]
    return subprocess.check_output(command, cwd=home, text=True, stderr=subprocess.DEVNULL).strip()
