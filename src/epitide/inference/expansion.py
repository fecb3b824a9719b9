"""Everything that follows from draws of the parameters: quantities, densities and predictions."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pymc.pytensorf import compile as compile_random
from pymc.pytensorf import find_rng_nodes, reseed_rngs
from pytensor.compile import Mode
from pytensor.graph import Apply, FunctionGraph, Op, ancestors, clone_replace, vectorize_graph
from pytensor.tensor.blockwise import Blockwise

from epitide.arrays import Array
from epitide.inference.structure import replaced
from epitide.kernels.op import Kernel
from epitide.parts.parameters import notes

type Name = tuple[str, str]  # of the group to store under, and of the variable

_INTERPRETED = Mode(linker="py", optimizer="merge")
_CHUNK = 200  # draws at a time, which bounds the memory that the solvers' tapes take


class Expansion(ABC):
    """Made from one model, and valid for all models of its structure."""

    def __init__(self, model: pm.Model, data: list[Any]) -> None:
        self._model, self._inputs = model, {each: each.type() for each in data}

    @abstractmethod
    def __call__(self, values: list[Array], data: list[Array], seed: int) -> dict[Name, Array]: ...

    def unconstrain(self, values: list[Array], data: list[Array]) -> list[Array]:
        return self._forward(*values, *data)

    @cached_property
    def _forward(self) -> Any:
        inputs, outputs = {rv: rv.type() for rv in self._model.free_RVs}, []
        for rv, value in inputs.items():
            transform = self._model.rvs_to_transforms[rv]
            outputs.append(transform.forward(value, *rv.owner.inputs) if transform else value)
        return self._interpreted([*inputs.values()], clone_replace(outputs, inputs))

    def _outputs(self, more: dict[Name, Any]) -> dict[Name, Any]:
        model = self._model
        wanted = {("posterior", each.name): each for each in model.free_RVs + model.deterministics}
        wanted |= more
        outputs = dict(zip(wanted, model.replace_rvs_by_values([*wanted.values()]), strict=True))
        priors = [rv for rv in model.free_RVs if _is_top_level(rv, model)]
        densities = model.logp(priors + model.observed_RVs, jacobian=False, sum=False)
        for rv, density in zip(priors + model.observed_RVs, densities, strict=True):
            outputs["log_prior" if rv in priors else "log_likelihood", rv.name] = density
        return outputs

    @cached_property
    def _predicted(self) -> dict[str, Any]:
        """Each observed variable's distribution, with any missing cells."""
        grids = notes(self._model).grids
        return {
            rv.name: grids[rv.name].distribution if rv.name in grids else rv
            for rv in self._model.observed_RVs
        }

    def _interpreted(self, inputs: list[Any], outputs: list[Any]) -> Any:
        return pytensor.function(
            [*inputs, *self._inputs.values()],
            replaced(outputs, self._inputs),
            mode=_INTERPRETED,
            on_unused_input="ignore",
        )


class Vectorised(Expansion):
    """For the families: many draws at once in NumPy, which is fast enough and compiles nothing."""

    def __call__(self, values: list[Array], data: list[Array], seed: int) -> dict[Name, Array]:
        names, function = self._expand
        chunks, rng = [], np.random.default_rng(seed)
        with np.errstate(all="ignore"):
            for start in range(0, len(values[0]), _CHUNK):
                batch = [value[start : start + _CHUNK] for value in values]
                results = zip(function(*batch, *data), names.values(), strict=True)
                chunks.append([_by_draw(result, axes, len(batch[0])) for result, axes in results])
        parts = zip(names, zip(*chunks, strict=True), strict=True)
        found = {name: np.concatenate(part) for name, part in parts}
        for name, rv in self._predicted.items():
            keys = sorted(key for key in found if key[1] == name and "parameter" in key[0])
            parameters = [np.nan_to_num(found.pop(key)) for key in keys]
            if rv.owner.op.name == "binomial":
                parameters[1] = parameters[1].clip(0, 1)
            shape = np.broadcast_shapes(*(each.shape for each in parameters))
            found["posterior_predictive", name] = rv.owner.op.rng_fn(rng, *parameters, shape)
        return found

    @cached_property
    def _expand(self) -> tuple[dict[Name, int], Any]:
        parameters = {
            (f"parameter_{index}", name): value
            for name, rv in self._predicted.items()
            for index, value in enumerate(rv.owner.op.dist_params(rv.owner))
        }
        outputs, values = self._outputs(parameters), self._model.value_vars
        batched = {value: pt.tensor(shape=(None, *value.type.shape)) for value in values}
        graphs = vectorize_graph([*outputs.values()], batched)
        axes = {name: output.ndim for name, output in outputs.items()}
        function = FunctionGraph(outputs=graphs, clone=False)
        for node in function.toposort():
            if isinstance(node.op, Blockwise) and isinstance(node.op.core_op, Kernel):
                looped = _Looped(node).make_node(*node.inputs)
                function.replace_all(zip(node.outputs, looped.outputs, strict=True))
        return axes, self._interpreted([*batched.values()], function.outputs)


class _Looped(Op):
    """A kernel for each draw in turn, at a fifth of what `Blockwise` spends around each call."""

    def __init__(self, node: Apply) -> None:
        self.kernel, self.types = node.op.core_op, [each.type for each in node.outputs]

    def make_node(self, *inputs: Any) -> Apply:
        return Apply(self, inputs, [each() for each in self.types])

    def perform(self, node: Apply, inputs: Any, storage: Any) -> None:
        function, draws = self.kernel.function, max(map(len, inputs))
        arrays = [np.array(each, order="C") for each in inputs]
        columns = [
            [each[draw, ...] for draw in range(draws)] if len(each) > 1 else [each[0, ...]] * draws
            for each in arrays
        ]
        for cell, results in zip(storage, zip(*map(function, *columns), strict=True), strict=True):
            cell[0] = np.array(results)


class DrawByDraw(Expansion):
    """For any other model, whose graph may hold loops and distributions of every kind."""

    def __call__(self, values: list[Array], data: list[Array], seed: int) -> dict[Name, Array]:
        names, function, generators = self._expand
        reseed_rngs(generators, seed)
        kinds = zip(values, self._model.value_vars, strict=True)
        draws = zip(*(value.astype(each.dtype) for value, each in kinds), strict=True)
        rows = [function(*map(np.asarray, draw), *data) for draw in draws]
        return dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))

    @cached_property
    def _expand(self) -> tuple[list[Name], Any, list[Any]]:
        afresh = {
            ("posterior_predictive", name): rv.owner.clone().outputs[rv.index]
            for name, rv in self._predicted.items()
        }
        outputs = self._outputs(afresh)
        graphs = replaced([*outputs.values()], self._inputs)
        inputs = [*self._model.value_vars, *self._inputs.values()]
        function = compile_random(inputs, graphs, mode="NUMBA", on_unused_input="ignore")
        return list(outputs), function, find_rng_nodes(graphs)


def _is_top_level(rv: Any, model: pm.Model) -> bool:
    """Whether a prior is one that the user states, rather than a process or part of a hierarchy."""
    latent = getattr(rv.owner.op, "latent", False)
    return not latent and set(model.free_RVs).isdisjoint(ancestors(rv.owner.inputs))


def _by_draw(result: Array, axes: int, draws: int) -> Array:
    """Give a first axis of draws also to a result that does not depend on them."""
    return np.broadcast_to(result, (draws, *result.shape[result.ndim - axes :]))
