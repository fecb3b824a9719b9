"""The settings of PyTensor and numba under which Epitide computes, whatever the user's are."""

from collections.abc import Iterator
from contextlib import contextmanager

import numba
import pytensor

from epitide.errors import InputError

_PYTENSOR = {
    "floatX": "float64",
    "cast_policy": "custom",
    "warn_float64": "ignore",
    "mode": "Mode",
    "linker": "auto",
    "on_opt_error": "warn",
    "profile": False,
    "numba__fastmath": True,
}
_NUMBA = {"BOUNDSCHECK": None, "LOOP_VECTORIZE": 1, "SLP_VECTORIZE": 0, "DEBUGINFO_DEFAULT": 0}

if numba.config.DISABLE_JIT:  # read as modules are imported, so it is too late to undo
    raise InputError("NUMBA_DISABLE_JIT is set, and Epitide's models must be compiled. Unset it.")

OPTIMISATION = int(numba.config.OPT)  # the code generator keeps the level that it was made with


@contextmanager
def standard_numba() -> Iterator[None]:
    standard = _NUMBA | {"OPT": type(numba.config.OPT)(3)}
    theirs = {name: getattr(numba.config, name) for name in standard}
    vars(numba.config).update(standard)
    try:
        yield
    finally:
        vars(numba.config).update(theirs)


@contextmanager
def standard_settings() -> Iterator[None]:
    """Double precision and the usual optimisations, until the block ends."""
    with pytensor.config.change_flags(**_PYTENSOR), standard_numba():
        yield
