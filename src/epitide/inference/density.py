"""A model's compiled log density, bound to its data."""

import ctypes
import time
from typing import Any

import numpy as np
import pymc as pm

from epitide.arrays import Array
from epitide.inference.cached.compiler import machine_code, table
from epitide.inference.expansion import Expansion
from epitide.inference.structure import structure

_CALL = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 4)
_loaded: dict[tuple[str, bool], tuple[Any, Expansion]] = {}


class Density:
    """The log posterior density over one flat vector of unconstrained parameters."""

    def __init__(self, model: pm.Model, *, gradient: bool = True) -> None:
        began, form = time.process_time(), structure(model)
        if (form.key, gradient) not in _loaded:
            code = machine_code(model, form.key, form.data, gradient=gradient)
            _loaded[form.key, gradient] = code, Expansion(model, form.data)
        code, self._expansion = _loaded[form.key, gradient]
        self.model, self.address = model, code.address
        self._data = [np.array(shared.get_value(), order="C") for shared in form.data]
        starts = [model.rvs_to_initial_values[variable] for variable in model.free_RVs]
        self._shapes = [np.shape(start) for start in starts]
        self.table = table(self._shapes, self._data)
        self.start = self.flatten(starts)
        roles = [getattr(model.rvs_to_transforms[rv], "role", "") for rv in model.free_RVs]
        role = np.repeat(roles, [np.size(start) for start in starts])
        self.scales, self.kinked = np.flatnonzero(role == "scale"), np.flatnonzero(role == "kinked")
        self.evaluations, self.compile_seconds = 0, time.process_time() - began
        self._call = _CALL(self.address)

    def __call__(self, x: Array) -> tuple[float, Array]:
        """The log density and its gradient; minus infinity where either is not finite."""
        x, out = np.ascontiguousarray(x, dtype=float), np.zeros(len(self.start) + 1)
        self.evaluations += 1
        gradient = out.ctypes.data
        self._call(x.ctypes.data, gradient + 8, gradient, self.table.ctypes.data)
        if not np.isfinite(out).all():
            return -np.inf, np.zeros(len(x))
        return out[0], out[1:]

    def flatten(self, values: list[Array]) -> Array:
        """The position of these values of the model's free variables."""
        parts = self._expansion.unconstrain(values, self._data)
        return np.concatenate([np.ravel(part) for part in parts])

    def expand(self, positions: Array) -> dict[tuple[str, str], Array]:
        """What to store of each row of `positions`, by the group and name to store it under."""
        ends = np.cumsum([int(np.prod(shape)) for shape in self._shapes])[:-1]
        parts = zip(np.split(positions, ends, axis=1), self._shapes, strict=True)
        values = [part.reshape(len(positions), *shape) for part, shape in parts]
        return self._expansion(values, self._data)
