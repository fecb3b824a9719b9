"""A model's structure, which is compiled once, apart from its numbers, which are not."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt
from pytensor.compile import SharedVariable
from pytensor.graph import clone_replace, rewrite_graph
from pytensor.graph.basic import Constant
from pytensor.graph.traversal import toposort
from pytensor.tensor import TensorType

from epitide.arrays import Array
from epitide.fingerprint import code_hash, digest, versions
from epitide.kernels.op import ProcessData
from epitide.parts.parameters import notes

_COMPILER = "epitide.inference.cached.compiler"


@dataclass(frozen=True)
class Structure:
    key: str  # equal for models that differ only in the values and sizes of their data
    data: list[Any]  # the variables that hold those, in an order that the structure alone decides
    lasting: bool  # whether the key means the same in another process

    def values(self) -> list[Array]:
        found = (each.owner.op.value() if each.owner else each.get_value() for each in self.data)
        return [np.array(value, order="C") for value in found]


def structure(model: pm.Model) -> Structure:
    observed = [model.rvs_to_values[variable] for variable in model.observed_RVs]
    predicted = [grid.distribution for grid in notes(model).grids.values()]
    outputs = [*model.basic_RVs, *model.potentials, *model.deterministics, *observed, *predicted]
    found = _Description()
    found.add_graph(outputs)
    for variable in model.free_RVs:
        found.add_transform(model.rvs_to_transforms[variable])
    # Log densities and transforms enter the graph later, so their source stands in for them.
    code = code_hash(_COMPILER, *sorted(found.modules))
    key = digest(found.lines, model.check_bounds, code, versions("pymc", "pytensor"))
    return Structure(key, [each for each in found.numbers if _is_data(each)], found.lasting)


def graph_function(model: pm.Model, data: list[Any], gradient: bool = True) -> Any:
    """The PyTensor function from parameters and data to the log density and its gradients."""
    inputs = {each: each.type() for each in data}
    logp = log_density(model, inputs)
    outputs = [logp, *pt.grad(logp, model.value_vars)] if gradient else [logp]
    mode = pytensor.compile.get_mode("NUMBA")
    return pytensor.function(
        [*model.value_vars, *inputs.values()],
        outputs,
        mode=mode if model.check_bounds else mode.including("local_remove_all_assert"),
        on_unused_input="ignore",
    )


def log_density(model: pm.Model, replacements: dict[Any, Any]) -> Any:
    checks = (
        "local_check_parameter_to_ninf_switch"
        if model.check_bounds
        else "local_remove_check_parameter"
    )
    (logp,) = replaced([model.logp()], replacements)
    return rewrite_graph(logp, include=["canonicalize", "stabilize", checks])


def replaced(outputs: list[Any], replacements: dict[Any, Any]) -> list[Any]:
    """A graph with other data. `ProcessData` go by their Op, since PyMC copies their nodes."""
    by_op = {old.owner.op: new for old, new in replacements.items() if old.owner}
    copies = (node for node in toposort(outputs) if isinstance(node.op, ProcessData))
    return clone_replace(outputs, replacements | {node.out: by_op[node.op] for node in copies})


def _is_data(variable: Any) -> bool:
    if variable.owner:
        return isinstance(variable.owner.op, ProcessData)
    return isinstance(variable, SharedVariable) and isinstance(variable.type, TensorType)


@dataclass
class _Description:
    lines: list[object] = field(default_factory=list)
    numbers: dict[Any, int] = field(default_factory=dict)
    modules: set[str] = field(default_factory=set)
    lasting: bool = True
    _by_op: dict[Any, Any] = field(default_factory=dict)

    def add_graph(self, outputs: list[Any]) -> None:
        for node in toposort(outputs):
            if isinstance(node.op, ProcessData):
                continue
            self.lines.append((str(node.op), [*map(self._number, (*node.inputs, *node.outputs))]))
            if not self._add_owner(node.op) and hasattr(node.op, "fgraph"):
                self.lines.append([*map(self._number, node.op.fgraph.inputs)])
                self.add_graph(node.op.fgraph.outputs)
        self.lines += [(output.name, self._number(output)) for output in outputs]

    def add_transform(self, transform: Any) -> None:
        self.lines.append(type(transform).__name__)
        if transform is None:
            return
        self._add_owner(transform)
        for name, value in vars(transform).items():
            if isinstance(value, int | float | str | None):
                self.lines.append((name, value))
            else:
                self._add_identity(value)

    def _add_owner(self, part: object) -> bool:
        """Account for the code behind an Op or a transform. True if that is Epitide's."""
        kind = type(part)
        package = kind.__module__.partition(".")[0]
        if package == "epitide":
            self.modules.add(kind.__module__)
        elif package not in ("pymc", "pytensor") or "distributions.custom" in str(kind.__mro__):
            self._add_identity(part)
        return package == "epitide"

    def _add_identity(self, part: object) -> None:
        """Of code that we cannot see into. It equals nothing but itself."""
        self.lines.append(id(part))
        self.lasting = False

    def _number(self, variable: Any) -> int:
        if variable.owner and isinstance(variable.owner.op, ProcessData):
            variable = self._by_op.setdefault(variable.owner.op, variable)
        if variable not in self.numbers:
            self.numbers[variable] = len(self.numbers)
            data = variable.data if isinstance(variable, Constant) else None
            self.lines.append((str(variable.type), getattr(data, "tolist", data.__repr__)()))
        return self.numbers[variable]
