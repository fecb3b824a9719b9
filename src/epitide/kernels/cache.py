"""Compiling with numba: through our disk cache, or plainly if numba's internals have changed."""

import logging
from collections.abc import Callable
from typing import Any

import numba

try:
    from epitide.kernels import disk_cache

    NUMBA_FAULT = ""
except (ImportError, AttributeError) as error:
    NUMBA_FAULT = f"numba {numba.__version__} has changed ({error})"
    logging.getLogger("epitide").warning("%s, so each run compiles afresh.", NUMBA_FAULT)

# Arithmetic may be reordered and fused, but NaN and infinity keep their meaning.
_OPTIONS = {"error_model": "numpy", "fastmath": {"arcp", "contract", "nsz", "reassoc"}}


def compiled(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function on its first call, or load it from the disk cache."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS, **options)(function)
    if not NUMBA_FAULT:
        disk_cache.attach(dispatcher)
    return dispatcher


def borrowing(function: Callable[..., Any]) -> Any:
    """Compile a function that makes no array, and so need not count references to those it uses."""
    return compiled(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile a small function into each of its callers."""
    return numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(
        function
    )


def c_function(name: str, key: str, signature: Any, define: Callable[[], Any]) -> Any:
    """A function with a C address. `define` is called only if the cache lacks `key`."""
    if NUMBA_FAULT:
        return numba.cfunc(signature, **_OPTIONS)(define())
    return disk_cache.stored_c_function(name, key, signature, define, _OPTIONS)
