"""A model's structure, which is compiled once, apart from its numbers, which are not."""

from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import pymc as pm
from pytensor.compile import SharedVariable
from pytensor.graph.basic import Constant
from pytensor.graph.traversal import toposort
from pytensor.tensor import TensorType

from epitide.fingerprint import code_hash, digest

_LIBRARIES = [version(name) for name in ("pymc", "pytensor")]


@dataclass(frozen=True)
class Structure:
    key: str  # equal for models that differ only in the values and sizes of their data
    data: list[Any]  # the shared variables, in an order that the structure alone decides


def structure(model: pm.Model) -> Structure:
    observed = [model.rvs_to_values[variable] for variable in model.observed_RVs]
    outputs = [*model.basic_RVs, *model.potentials, *model.deterministics, *observed]
    numbers: dict[Any, int] = {}
    lines: list[object] = []

    def number(variable: Any) -> int:
        if variable not in numbers:
            numbers[variable] = len(numbers)
            value = (
                getattr(variable.data, "tolist", str)() if isinstance(variable, Constant) else None
            )
            lines.append((str(variable.type), value))
        return numbers[variable]

    for node in toposort(outputs):
        lines.append((str(node.op), [number(each) for each in (*node.inputs, *node.outputs)]))
    lines += [(output.name, number(output)) for output in outputs]
    transforms = [model.rvs_to_transforms[variable] for variable in model.free_RVs]
    lines += [(type(each).__name__, vars(each) if each else None) for each in transforms]
    own = {
        type(each).__module__ for each in transforms if type(each).__module__.startswith("epitide")
    }

    # Log densities and transforms enter the graph later, so their source stands in for them.
    code = code_hash("epitide.models.counts", "epitide.inference.compiler", *sorted(own))
    data = [v for v in numbers if isinstance(v, SharedVariable) and isinstance(v.type, TensorType)]
    return Structure(digest(lines, code, _LIBRARIES), data)
