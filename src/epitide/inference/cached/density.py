"""A density whose machine code comes from the disk cache."""

import ctypes
from typing import Any

import numpy as np
import pymc as pm

from epitide.arrays import Array
from epitide.inference.cached.bridge import for_nutpie
from epitide.inference.cached.compiler import machine_code, table
from epitide.inference.density import Density
from epitide.inference.structure import Structure
from epitide.kernels.environment import standard_settings
from epitide.kernels.preconditioner import Preconditioner

_CALL = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 4)
_loaded: dict[tuple[str, bool], Any] = {}


class CachedDensity(Density):
    compiler = "cached"

    @standard_settings()
    def __init__(
        self, model: pm.Model, form: Structure | None = None, *, gradient: bool = True
    ) -> None:
        super().__init__(model, form)
        key = self.form.key, gradient
        if key not in _loaded:
            _loaded[key] = machine_code(model, self.form.key, self.form.data, gradient=gradient)
        self.address, self.table = _loaded[key].address, table(self.shapes, self.data)
        self._call, self._table_address = _CALL(self.address), self.table.ctypes.data

    def _value_and_gradient(self, x: Array) -> Array:
        both = np.zeros(len(self.start) + 1)
        target = both.ctypes.data
        self._call(x.ctypes.data, target + 8, target, self._table_address)
        return both

    def for_nutpie(self, preconditioner: Preconditioner) -> Any:
        return for_nutpie(self, preconditioner)
