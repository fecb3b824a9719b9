"""A density compiled by `nutpie.compile_pymc_model`, through public interfaces alone.

Nutpie gets the model's log density in the preconditioner's coordinates, as a PyMC model whose
data can be replaced. So both compilers sample alike, and one compilation serves a whole fit.
"""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pymc as pm
import pytensor

from epitide.arrays import Array
from epitide.inference.density import Density
from epitide.inference.draws import log
from epitide.inference.laplace import dispersed, unchanged
from epitide.inference.lean_nutpie import nutpie
from epitide.inference.structure import Structure, graph_function, log_density
from epitide.kernels.environment import standard_settings
from epitide.kernels.preconditioner import Preconditioner, placed

_compiled: dict[object, tuple[Any, Any, set[str]]] = {}


class StockDensity(Density):
    compiler = "nutpie"

    @standard_settings()
    def __init__(self, model: pm.Model, form: Structure | None = None) -> None:
        super().__init__(model, form)
        key = self.form.key, *self.shapes
        if key not in _compiled:
            log.info("Compiling a model with nutpie. That can take a minute.")
            _compiled[key] = graph_function(model, self.form.data), *self._compile()
        self._function, self._sampled, self._read = _compiled[key]
        self._value_and_gradient(self.start)  # numba compiles on the first call

    def _value_and_gradient(self, x: Array) -> Array:
        parts = zip(self.split(x), self.model.value_vars, strict=True)
        results = self._function(*(part.astype(each.dtype) for part, each in parts), *self.data)
        return np.concatenate([np.ravel(each) for each in results])

    def for_nutpie(self, preconditioner: Preconditioner) -> Any:
        values = {
            name: each for name, each in self._named(preconditioner).items() if name in self._read
        }
        sampled = self._sampled.with_data(**values)
        with suppress(TypeError):  # without this field, chains start where nutpie puts them
            sampled = replace(sampled, initial_point_func=partial(dispersed, preconditioner, self))
        return sampled

    def _named(self, preconditioner: Preconditioner) -> dict[str, Array]:
        return preconditioner._asdict() | {
            f"data_{index}": each for index, each in enumerate(self.data)
        }

    def _compile(self) -> tuple[Any, set[str]]:
        """The compiled model, and the names of the data that it still reads once optimised."""
        named = self._named(unchanged(self.start))
        shared = [pytensor.shared(value, name) for name, value in named.items()]
        fields, data = shared[: len(Preconditioner._fields)], shared[len(Preconditioner._fields) :]
        inputs = {
            old: old.type.filter_variable(new)
            for old, new in zip(self.form.data, data, strict=True)
        }
        with pm.Model(check_bounds=self.model.check_bounds) as preconditioned:
            z = pm.Flat("z", shape=len(self.start))
            x, log_jacobian = placed(z, fields)
            places = self.split(np.arange(len(self.start)))
            for value, place in zip(self.model.value_vars, places, strict=True):
                part = x[place.min() : place.max() + 1].reshape(place.shape).astype(value.dtype)
                inputs[value] = value.type.filter_variable(part)
            pm.Potential("posterior", log_density(self.model, inputs) + log_jacobian)
        sampled = nutpie.compile_pymc_model(preconditioned)
        return sampled, {name for name, value in named.items() if _reads(sampled, name, value)}


def _reads(sampled: Any, name: str, value: Array) -> bool:
    try:
        sampled.with_data(**{name: value})
    except KeyError:
        return False
    return True
