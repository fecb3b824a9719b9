"""A disk cache for numba that races and damage cannot corrupt.

Numba's own cache shares an index file between signatures and trusts what it reads. Here each
entry is one file, named by what it was made from, written atomically and led by its checksum.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target

from epitide.caches import cache_folders
from epitide.errors import InputError
from epitide.files import write_bytes
from epitide.fingerprint import code_hash, digest
from epitide.kernels.environment import OPTIMISATION
from epitide.kernels.linking import as_a_whole, require

_CHECKSUM_BYTES = 32

require(CompileResult, "_rebuild", "_reduce")


def cache_folder() -> Path:
    return cache_folders()[0]


def attach(dispatcher: Any) -> None:
    """Make a function that numba compiles on its first call use this cache."""
    dispatcher._cache = DiskCache(dispatcher.__name__, code_hash(dispatcher.__module__))
    dispatcher.compile = as_a_whole()(dispatcher.compile)


def stored_c_function(
    name: str, key: str, signature: Any, define: Callable[[], Any], options: dict[str, Any]
) -> Any:
    cache = DiskCache(name, key)
    with as_a_whole():
        source = define() if cache.read(signature) is None else attach  # never compiled
        function: Any = CFunc(source, (signature.args, signature.return_type), {}, options)
        function._cache = cache
        function.compile()
    return function


class DiskCache(NullCache):
    """Numba's cache interface, for one function."""

    def __init__(self, name: str, key: str) -> None:
        self.name, self.key = name, key
        self._read: dict[Path, bytes] = {}

    def path(self, signature: Any) -> Path:
        machine = cpu_target.target_context.codegen().magic_tuple(), OPTIMISATION
        made_from = digest(self.key, str(signature), machine, numba.__version__, sys.version)
        return cache_folder() / f"{self.name}-{made_from}"

    def read(self, signature: Any) -> bytes | None:
        """The entry's content, or None if it is absent or damaged."""
        path = self.path(signature)
        for folder in cache_folders():
            with suppress(OSError):
                stored = (folder / path.name).read_bytes()
                if stored[:_CHECKSUM_BYTES] == hashlib.sha256(stored[_CHECKSUM_BYTES:]).digest():
                    self._read[path] = stored[_CHECKSUM_BYTES:]
        return self._read.get(path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        content = self.read(signature)
        if content is None:
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that die with this process
            return
        content = serialize.dumps(result._reduce())
        with suppress(InputError):  # a full or read-only disk costs time, not results
            write_bytes(self.path(signature), hashlib.sha256(content).digest() + content)
