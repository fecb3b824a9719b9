"""The bridge to nutpie: a preconditioned density, as the C callbacks that it samples."""

from functools import cache
from typing import Any

import numpy as np
import nutpie
from numba import carray, types

from epitide.arrays import Array
from epitide.fingerprint import code_hash
from epitide.inference.laplace import dispersed
from epitide.kernels.cache import c_function, inlined
from epitide.kernels.pointers import DOUBLES, after, call, void_at
from epitide.kernels.preconditioner import Preconditioner, place, pull_back

_TABLE = types.CPointer(types.int64)
_LOGP = types.int64(types.int64, DOUBLES, DOUBLES, DOUBLES, _TABLE)
_EXPAND = types.int64(types.int64, types.int64, DOUBLES, DOUBLES, _TABLE)
_REJECTED = 1  # nutpie treats a positive status as a divergence, and goes on
_ROW = 4  # of the table: an address, and up to three sizes


def for_nutpie(density: Any, preconditioner: Preconditioner) -> Any:
    """What `nutpie.compile_pymc_model` would return. `density` is a `CachedDensity`."""
    size = len(preconditioner.centre)
    table = np.zeros((1 + len(preconditioner), _ROW), np.int64)
    table[0, :2] = density.address, density.table.ctypes.data
    for row, array in zip(table[1:], preconditioner, strict=True):
        assert array.flags.c_contiguous
        row[: 1 + array.ndim] = array.ctypes.data, *array.shape
    logp, expand = callbacks()
    return nutpie.compile_pymc.CompiledPyMCModel(  # an internal; see `epitide.inference.compilers`
        dims={},
        compiled_logp_func=logp,
        compiled_expand_func=expand,
        initial_point_func=lambda seed: dispersed(preconditioner, density, seed),
        shared_data=preconditioner._asdict(),  # keeps what the table points to alive
        shared_var_keys={},
        user_data=table,
        n_expanded=size,
        shape_info=(["z"], [slice(0, size)], [(size,)]),
        logp_func=density,
        expand_func=None,
        _n_dim=size,
        _shapes={"z": (size,)},
        _coords={},
    )


@cache
def callbacks() -> tuple[Any, Any]:
    key = code_hash(__name__)
    logp = c_function("preconditioned", key, _LOGP, lambda: _preconditioned)
    return logp, c_function("unchanged", key, _EXPAND, lambda: _unchanged)


@inlined
def _vector(table: Any, field: int, dtype: Any) -> Array:
    row = after(table, _ROW * field)
    return carray(void_at(row[0]), row[1], dtype)


@inlined
def _matrix(table: Any, field: int, dtype: Any) -> Array:
    row = after(table, _ROW * field)
    return carray(void_at(row[0]), (row[1], row[2]), dtype)


@inlined
def _cube(table: Any, field: int, dtype: Any) -> Array:
    row = after(table, _ROW * field)
    return carray(void_at(row[0]), (row[1], row[2], row[3]), dtype)


def _preconditioned(size: int, z: Any, z_gradient: Any, logp: Any, table: Any) -> int:
    """The log density and its gradient in the preconditioner's coordinates."""
    preconditioner = Preconditioner(
        _vector(table, 1, np.float64),
        _matrix(table, 2, np.float32),
        _vector(table, 3, np.float64),
        _matrix(table, 4, np.float32),
        _vector(table, 5, np.int64),
        _vector(table, 6, np.float64),
        _vector(table, 7, np.bool_),
        _cube(table, 8, np.float64),
        _cube(table, 9, np.float64),
        _matrix(table, 10, np.float64),
        _cube(table, 11, np.float32),
        _vector(table, 12, np.int64),
    )
    (x, log_jacobian, tape), gradient = place(preconditioner, carray(z, size)), np.empty(size)
    call(table[0], (x, gradient, logp, table[1]))
    total = logp[0] = logp[0] + log_jacobian
    for index, slope in enumerate(pull_back(preconditioner, x, tape, gradient)):
        z_gradient[index] = slope
        total += slope
    return 0 if np.isfinite(total) else _REJECTED


def _unchanged(size: int, _: int, z: Any, out: Any, table: Any) -> int:
    for index in range(size):
        out[index] = z[index]
    return 0
