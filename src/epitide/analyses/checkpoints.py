"""Each finished region on disk, so that an interrupted run loses only those that were under way.

A checkpoint's name has a hash of all that it was made from, and its checksum leads its content.
"""

import dataclasses
import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from epitide.analyses.archive import packed, unpacked
from epitide.errors import InputError
from epitide.files import write_bytes
from epitide.fingerprint import digest
from epitide.reader.tables.folders import CHECKPOINT

_NAME = rf"[\w-]*[0-9a-f]{{20}}{re.escape(CHECKPOINT)}"
_PARTIAL = rf"\.{_NAME}\.[0-9a-f]{{8}}\.partial"
_CHECKSUM_BYTES = 32
_PARQUET = b"PAR1"  # which begins and ends a checkpoint of version 0.1.0


class UnwritableError(InputError):
    """A fault of the folder, which every further region and origin would meet too."""


def key_of(value: Any) -> str:
    """A hash of the whole of a value, whose `repr` may abridge its tables and arrays."""
    match value:
        case pd.DataFrame() | pd.Series():
            return digest(value.to_csv(index=False))
        case np.ndarray():
            return digest(value.tolist())
        case dict():
            return digest(*sorted((repr(name), key_of(each)) for name, each in value.items()))
        case list() | tuple() if not all(isinstance(each, float) for each in value):
            return digest(*map(key_of, value))
        case _ if dataclasses.is_dataclass(value):
            return key_of([getattr(value, each.name) for each in dataclasses.fields(value)])
    return digest(value)


def keep(path: Path, result: Any) -> None:
    content = packed(result)
    try:
        write_bytes(path, hashlib.sha256(content).digest() + content)
    except InputError as error:
        raise UnwritableError(str(error)) from None


def kept(path: Path) -> Any:
    """None if it is absent or damaged."""
    with suppress(OSError):
        if content := _checked(path.read_bytes()):
            return unpacked(content)
    return None


def discard(folder: Path, but: Iterable[Path] = ()) -> None:
    """Delete a folder's checkpoints, and the folder if it has nothing else."""
    for path in set(folder.glob(f"*{CHECKPOINT}*")) - set(but):
        with suppress(OSError):
            if re.fullmatch(_PARTIAL, path.name) or _is_ours(path):
                path.unlink()
    with suppress(OSError):
        folder.rmdir()


def _is_ours(path: Path) -> bool:
    if path.is_symlink() or not re.fullmatch(_NAME, path.name):
        return False
    stored = path.read_bytes()
    return bool(_checked(stored)) or stored[:4] == stored[-4:] == _PARQUET


def _checked(stored: bytes) -> bytes:
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if hashlib.sha256(content).digest() == checksum else b""
