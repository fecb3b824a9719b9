"""Everything that follows from draws of the parameters, computed for many draws at once.

Vectorised NumPy is fast enough here, so these graphs are interpreted and cost no compilation.
"""

from functools import cached_property
from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pytensor.compile import Mode
from pytensor.graph import ancestors, clone_replace, vectorize_graph

from epitide.arrays import Array

_INTERPRETED = Mode(linker="py", optimizer="merge")
_CHUNK = 200  # draws at a time, which bounds the memory that the solvers' tapes take


class Expansion:
    """Made from one model, and valid for all models of its structure."""

    def __init__(self, model: pm.Model, data: list[Any]) -> None:
        self._model, self._stand_ins = model, {shared: shared.type() for shared in data}

    def unconstrain(self, values: list[Array], data: list[Array]) -> list[Array]:
        return self._forward(*values, *data)

    def __call__(self, values: list[Array], data: list[Array]) -> dict[tuple[str, str], Array]:
        names, function = self._expand
        chunks = []
        with np.errstate(all="ignore"):
            for start in range(0, len(values[0]), _CHUNK):
                batch = [value[start : start + _CHUNK] for value in values]
                results = zip(function(*batch, *data), names.values(), strict=True)
                chunks.append([_by_draw(result, axes, len(batch[0])) for result, axes in results])
        parts = zip(names, zip(*chunks, strict=True), strict=True)
        return {name: np.concatenate(part) for name, part in parts}

    @cached_property
    def _forward(self) -> Any:
        inputs = [pt.tensor(shape=(None,) * rv.ndim) for rv in self._model.free_RVs]
        outputs = []
        for rv, value in zip(self._model.free_RVs, inputs, strict=True):
            transform = self._model.rvs_to_transforms[rv]
            outputs.append(transform.forward(value, *rv.owner.inputs) if transform else value)
        return self._function(inputs, outputs)

    @cached_property
    def _expand(self) -> tuple[dict[tuple[str, str], int], Any]:
        model = self._model
        wanted = {("posterior", each.name): each for each in model.free_RVs + model.deterministics}
        for rv in model.observed_RVs:
            parameters = enumerate(rv.owner.op.dist_params(rv.owner))
            wanted |= {(f"parameter_{index}", rv.name): value for index, value in parameters}
        outputs = dict(zip(wanted, model.replace_rvs_by_values([*wanted.values()]), strict=True))
        priors = [rv for rv in model.free_RVs if _is_top_level(rv, model)]
        densities = model.logp(priors + model.observed_RVs, jacobian=False, sum=False)
        for rv, density in zip(priors + model.observed_RVs, densities, strict=True):
            outputs["log_prior" if rv in priors else "log_likelihood", rv.name] = density

        batched = {value: pt.tensor(shape=(None, *value.type.shape)) for value in model.value_vars}
        graphs = vectorize_graph([*outputs.values()], batched)
        axes = {name: output.ndim for name, output in outputs.items()}
        return axes, self._function([*batched.values()], graphs)

    def _function(self, inputs: list[Any], outputs: list[Any]) -> Any:
        return pytensor.function(
            [*inputs, *self._stand_ins.values()],
            clone_replace(outputs, self._stand_ins),
            mode=_INTERPRETED,
            on_unused_input="ignore",
        )


def _is_top_level(rv: Any, model: pm.Model) -> bool:
    """Whether a prior is one that the user states, rather than a part of a hierarchy."""
    return rv.owner.op.name != "flat" and set(model.free_RVs).isdisjoint(ancestors(rv.owner.inputs))


def _by_draw(result: Array, axes: int, draws: int) -> Array:
    """Give a first axis of draws also to a result that does not depend on them."""
    return np.broadcast_to(result, (draws, *result.shape[result.ndim - axes :]))
