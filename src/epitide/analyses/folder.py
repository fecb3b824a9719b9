"""A folder of results, where only what we wrote, and nobody has changed since, is ever replaced.

The folder's record lists our files with their checksums, in the format of `sha256sum`.
"""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path

from epitide.errors import InputError
from epitide.files import checksum, locked, write_text
from epitide.machine import is_writable

RECORD = ".written"

_ASIDE = ".unfinished-"
_NAME = r"(?:figures/)?[\w-]+\.(?:csv|png|pdf|html|nc|yaml)"
_ENTRY = re.compile(rf"(?:([0-9a-f]{{64}})  )?({_NAME})")
_LEFT_ASIDE = re.compile(rf"{_NAME}|figures|\.lock|\.written|.*\.partial")
_COPYING_SECONDS = 2


class RefusedError(InputError):
    """The folder cannot take the results, though another could."""


class Folder:
    """`inputs` are files that the run reads. They are neither replaced nor deleted."""

    def __init__(self, path: Path | str, inputs: Iterable[Path | str] = ()) -> None:
        self.path = Path(path).expanduser()
        self._inputs = {_identity(Path(each).expanduser()) for each in inputs} - {None}

    def require_room(self, names: Iterable[str]) -> None:
        """Refuse unless every one of these files can be written without a loss."""
        names = sorted(names)
        for place in dict.fromkeys([self.path, *((self.path / name).parent for name in names)]):
            if not is_writable(place):
                raise RefusedError(
                    f"{place} is not a folder that can be written to. Choose another with --out."
                )
        if faults := [fault for name in names if (fault := self.obstacle(name))]:
            more = f" Others are in the way too ({len(faults) - 1})." * (len(faults) > 1)
            raise RefusedError(
                f"{faults[0]}, and stays as it is.{more} Choose another folder with --out, or "
                f"move {'them' if more else 'it'} away."
            )

    def obstacle(self, name: str) -> str:
        """Why a file may not be replaced or deleted, if there is a reason."""
        path = self.path / name
        if not os.path.lexists(path):
            return ""
        if _identity(path) in self._inputs:
            return f"{path} is an input"
        if name not in self._recorded:
            return f"{path} was not written by Epitide"
        return "" if self._is_unchanged(name) else f"{path} has been changed since Epitide wrote it"

    @contextmanager
    def replacing(self) -> Iterator[Path]:
        """Yield an empty folder. If the block succeeds, its files take the place of our last."""
        self.require_room([])
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._clear_killed_runs()
            with (
                tempfile.TemporaryDirectory(
                    dir=self.path, prefix=_ASIDE, ignore_cleanup_errors=True
                ) as aside,
                locked(Path(aside, ".lock")),
            ):
                yield Path(aside)
                self._take(Path(aside))
        except OSError as error:
            raise RefusedError(
                f"{error.filename or self.path}: cannot be written ({error.strerror or error}). "
                "Check the folder's free space and permissions, or choose another with --out."
            ) from error

    def _take(self, aside: Path) -> None:
        files = [path for path in aside.rglob("[!.]*") if path.is_file()]
        new = {path.relative_to(aside).as_posix(): checksum(path) for path in files}
        vars(self).pop("_recorded", None)  # another run may have ended meanwhile
        self.require_room(new)
        present = [name for name in self._recorded if self._is_unchanged(name)]
        old = {name: checksum(self.path / name) for name in present}
        stale = [name for name in old if name not in new and not self.obstacle(name)]
        self._record([*old.items(), *new.items()], aside)  # so a kill here disowns neither
        for name in new:
            (self.path / name).parent.mkdir(exist_ok=True)
            shutil.move(aside / name, self.path / name)
        for name in stale:  # it would look current
            (self.path / name).unlink(missing_ok=True)
        self._record(({name: old[name] for name in old.keys() - stale} | new).items(), aside)

    def _record(self, entries: Iterable[tuple[str, str]], aside: Path) -> None:
        write_text(aside / RECORD, "".join(f"{mark}  {name}\n" for name, mark in sorted(entries)))
        (aside / RECORD).replace(self.path / RECORD)

    @cached_property
    def _recorded(self) -> dict[str, set[str | None]]:
        """Each file's checksums. The records of version 0.1.0 have names alone."""
        found: dict[str, set[str | None]] = {}
        with suppress(OSError):
            lines = (self.path / RECORD).read_text(encoding="utf-8", errors="replace").splitlines()
            for entry in filter(None, map(_ENTRY.fullmatch, lines)):
                found.setdefault(entry[2], set()).add(entry[1])
        return found

    def _is_unchanged(self, name: str) -> bool:
        path = self.path / name
        if path.is_symlink() or not path.is_file() or not os.access(path, os.R_OK):
            return False
        if None not in self._recorded[name]:
            return checksum(path) in self._recorded[name]
        # The record was written last. A file that was moved here later keeps only its mtime.
        file, record = path.stat(), (self.path / RECORD).stat()
        return (
            file.st_mtime_ns <= record.st_mtime_ns
            and file.st_ctime <= record.st_ctime + _COPYING_SECONDS
        )

    def _clear_killed_runs(self) -> None:
        """A run that is still saving holds the lock in its own folder."""
        for aside in self.path.glob(_ASIDE + "[a-z0-9_]" * 8):
            names = (path.relative_to(aside).as_posix() for path in aside.rglob("*"))
            if aside.is_dir() and not aside.is_symlink() and all(map(_LEFT_ASIDE.fullmatch, names)):
                with locked(aside / ".lock") as busy:
                    pass
                if not busy:
                    shutil.rmtree(aside, ignore_errors=True)


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of a file, whatever its links or its letters' case."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
