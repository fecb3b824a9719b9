"""A density compiled by `nutpie.compile_pymc_model`, through public interfaces alone.

Nutpie gets the model's log density in the preconditioner's coordinates, as a PyMC model whose
data can be replaced. So both compilers sample alike, and one compilation serves a whole fit.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import nutpie
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pytensor.graph import graph_replace

from epitide.arrays import Array
from epitide.inference.density import Density
from epitide.inference.draws import log
from epitide.inference.laplace import dispersed, unchanged
from epitide.inference.structure import Structure, graph_function, log_density
from epitide.kernels.environment import standard_settings
from epitide.kernels.preconditioner import Preconditioner, packed, placed

REPLICATED = "replicated"  # the name of data that are known to change from fit to fit


@dataclass(frozen=True)
class _Compiled:
    function: Any  # for Python to call
    sampled: Any
    data: list[Array]
    varying: set[int]  # the data that can be replaced; the others are compiled in


_compiled: dict[object, _Compiled] = {}


class StockDensity(Density):
    compiler = "nutpie"

    @standard_settings()
    def __init__(self, model: pm.Model, form: Structure | None = None) -> None:
        """Replaceable data are slow to compile, so only those seen to change become so."""
        super().__init__(model, form)
        key = self.form.key, *self.shapes
        varying = {i for i, each in enumerate(self.form.data) if each.name == REPLICATED}
        if known := _compiled.get(key):
            pairs = enumerate(zip(known.data, self.data, strict=True))
            varying = known.varying | {
                i for i, pair in pairs if not np.array_equal(*pair, equal_nan=True)
            }
        if not known or varying != known.varying:
            log.info("Compiling a model with nutpie. That can take a minute or two.")
            function = known.function if known else graph_function(model, self.form.data)
            _compiled[key] = _Compiled(function, self._compile(varying), self.data, varying)
        self._compiled = _compiled[key]
        self._value_and_gradient(self.start)  # numba compiles on the first call

    def _value_and_gradient(self, x: Array) -> Array:
        parts = zip(self.split(x), self.model.value_vars, strict=True)
        values = [part.astype(each.dtype) for part, each in parts]
        return np.concatenate([*map(np.ravel, self._compiled.function(*values, *self.data))])

    def for_nutpie(self, preconditioner: Preconditioner) -> Any:
        sampled = self._compiled.sampled.with_data(preconditioner=packed(preconditioner))
        for index in self._compiled.varying:
            with suppress(KeyError):  # data that the density does not read
                sampled = sampled.with_data(**{f"data_{index}": self.data[index]})
        with suppress(TypeError):  # without this field, chains start where nutpie puts them
            sampled = replace(sampled, initial_point_func=partial(dispersed, preconditioner, self))
        return sampled

    def _compile(self, varying: set[int]) -> Any:
        inputs = {}
        for index, (old, value) in enumerate(zip(self.form.data, self.data, strict=True)):
            if index in varying:
                inputs[old] = pytensor.shared(value, f"data_{index}", shape=old.type.shape)
            else:  # a constant address would keep PyTensor from reusing its cache
                inputs[old] = old if old.owner else pt.constant(value)
        x, places = pt.dvector(), self.split(np.arange(len(self.start)))
        for value, place in zip(self.model.value_vars, places, strict=True):
            part = x[place.min() : place.max() + 1].reshape(place.shape).astype(value.dtype)
            inputs[value] = value.type.filter_variable(part)
        logp = log_density(self.model, inputs)
        with pm.Model(check_bounds=self.model.check_bounds) as preconditioned:
            vector = pytensor.shared(packed(unchanged(self.start)), "preconditioner")
            z = pm.Flat("z", shape=len(self.start))
            moved, log_jacobian = placed(z, vector)
            pm.Potential("posterior", graph_replace(logp, {x: moved}) + log_jacobian)
        return nutpie.compile_pymc_model(preconditioned)
