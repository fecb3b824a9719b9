"""From a PyMC model to the C function that nutpie calls, kept in the disk cache.

`nutpie.compile_pymc_model` fixes the parameters' sizes and compiles afresh in each process. This
takes the same road, PyTensor's numba backend, but reads every array's address and shape from a
table. So one compilation serves any data, knots or priors, in this job and all later ones.
"""

from typing import Any

import numba
import numpy as np
import pymc as pm
import pytensor
from numba import types
from pytensor.link.numba.dispatch import numba_funcify

from epitide.arrays import Array
from epitide.files import locked
from epitide.inference.draws import log
from epitide.inference.structure import graph_function
from epitide.kernels.cache import c_function
from epitide.kernels.disk_cache import cache_folder
from epitide.kernels.pointers import DOUBLES, after, void_at

# position, gradient, log density, table -> 0
SIGNATURE = types.int64(DOUBLES, DOUBLES, DOUBLES, types.CPointer(types.int64))


def machine_code(model: pm.Model, key: str, data: list[Any], *, gradient: bool = True) -> Any:
    """The compiled log density and gradient. `key` and `data` are the model's `Structure`."""
    key = key if gradient else f"{key}-value"
    with locked(cache_folder() / f"{key}.lock", 600):  # wait for a job that compiles the same
        return c_function("model", key, SIGNATURE, lambda: _define(model, data, gradient))


def table(shapes: list[tuple[int, ...]], arrays: list[Array]) -> Array:
    """For each parameter its offset, and for each data array its address; each then its shape."""
    offsets = np.cumsum([0, *(int(np.prod(shape)) for shape in shapes)])
    rows = [(offset, *shape) for offset, shape in zip(offsets, shapes, strict=False)]
    rows += [(array.ctypes.data, *array.shape) for array in arrays]
    return np.array([entry for row in rows for entry in row], dtype=np.int64)


def _define(model: pm.Model, data: list[Any], gradient: bool) -> Any:
    """Write the function that unpacks the table, calls the graph and packs its results."""
    log.info("Compiling a model. That takes some seconds, and happens once.")
    parameters, arguments, packing, place = len(model.value_vars), [], [], 0
    for index, variable in enumerate([*model.value_vars, *data]):
        shape = "".join(f"table[{place + 1 + axis}], " for axis in range(variable.ndim))
        start = f"after(x, table[{place}])" if index < parameters else f"void_at(table[{place}])"
        arguments.append(f"carray({start}, ({shape}), np.{variable.dtype})")
        if gradient and index < parameters:
            packing.append(f"pack(results[{index + 1}], after(gradient, table[{place}]))")
        place += 1 + variable.ndim
    source = "\n    ".join(
        [
            "def log_density(x, gradient, logp, table):",
            "logp[0] = np.nan  # stays so if the graph raises",
            f"results = graph({', '.join(arguments)})",
            "pack(results[0], logp)",
            *packing,
            "return 0",
        ]
    )
    scope = {"after": after, "carray": numba.carray, "np": np, "pack": _pack, "void_at": void_at}
    with pytensor.config.change_flags(numba__cache=False):  # that cache is not safe under races
        graph = numba_funcify(graph_function(model, data, gradient).maker.fgraph)
    scope |= {"__name__": __name__, "graph": graph}
    exec(source, scope)
    return scope["log_density"]


@numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True)
def _pack(values: Array, target: Any) -> None:
    for index, value in enumerate(values.flat):
        target[index] = value
