"""A model's log density over one flat vector, bound to its data, whichever compiler made it."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import pymc as pm
from pymc.initial_point import make_initial_point_fn

from epitide.arrays import Array
from epitide.inference.expansion import DrawByDraw, Expansion, Vectorised
from epitide.inference.structure import Structure, structure
from epitide.kernels.environment import standard_settings
from epitide.kernels.preconditioner import Preconditioner
from epitide.parts.parameters import is_a_family, notes, starting_values

_expansions: dict[tuple[str, bool], Expansion] = {}  # each keeps its model, and so its key, alive


class Density(ABC):
    """The log posterior density of the unconstrained parameters."""

    compiler: str

    @standard_settings()
    def __init__(self, model: pm.Model, form: Structure | None = None) -> None:
        self.model, self.form, self.evaluations = model, form or structure(model), 0
        key = self.form.key, is_a_family(model)
        if key not in _expansions:
            _expansions[key] = (Vectorised if key[1] else DrawByDraw)(model, self.form.data)
        self._expansion, self.data = _expansions[key], self.form.values()
        starts = self._starts()
        self.shapes, self.start = [np.shape(each) for each in starts], _flat(starts)
        roles = [getattr(model.rvs_to_transforms[rv], "role", "") for rv in model.free_RVs]
        role = np.repeat(roles, [np.size(start) for start in starts])
        self.scales, self.kinked = np.flatnonzero(role == "scale"), np.flatnonzero(role == "kinked")
        self.straight = notes(model).straight
        self.blocks = _blocks(model, self.shapes) if notes(model).apart else None

    def __call__(self, x: Array) -> tuple[float, Array]:
        """The log density and its gradient; minus infinity where either is not finite."""
        self.evaluations += 1
        both = self._value_and_gradient(np.ascontiguousarray(x, dtype=float))
        return (both[0], both[1:]) if np.isfinite(both).all() else (-np.inf, np.zeros(len(x)))

    @abstractmethod
    def _value_and_gradient(self, x: Array) -> Array: ...

    @abstractmethod
    def for_nutpie(self, preconditioner: Preconditioner) -> Any:
        """A compiled model with one vector `z`, whose chains start dispersed around the mode."""

    @standard_settings()
    def flatten(self, values: list[Array]) -> Array:
        """The position of these values of the model's free variables."""
        return _flat(self._expansion.unconstrain(values, self.data))

    def split(self, positions: Array) -> list[Array]:
        """Each unconstrained parameter's part of positions along the last axis."""
        ends = np.cumsum([int(np.prod(shape)) for shape in self.shapes])[:-1]
        parts = zip(np.split(positions, ends, axis=-1), self.shapes, strict=True)
        return [part.reshape((*positions.shape[:-1], *shape)) for part, shape in parts]

    @standard_settings()
    def expand(self, positions: Array, seed: int = 0) -> dict[tuple[str, str], Array]:
        """What to store of each row of `positions`, by the group and name to store it under."""
        return self._expansion(self.split(positions), self.data, seed)

    def _starts(self) -> list[Array]:
        known = starting_values(self.model)
        if len(known) == len(self.model.free_RVs):  # quicker than PyMC's way
            return self._expansion.unconstrain([*known.values()], self.data)
        point = make_initial_point_fn(model=self.model, overrides=known)(0)
        return [point[each.name] for each in self.model.value_vars]


def _blocks(model: pm.Model, shapes: list[tuple[int, ...]]) -> Array:
    """For each parameter, its block, or -1 if it is shared."""
    apart, found = notes(model).apart, []
    for rv, shape in zip(model.free_RVs, shapes, strict=True):
        dims = list(model.named_vars_to_dims.get(rv.name, ()))
        found.append(np.indices(shape)[dims.index(apart)] if apart in dims else np.full(shape, -1))
    return _flat(found).astype(int)


def _flat(parts: list[Array]) -> Array:
    return np.concatenate([np.ravel(part) for part in parts], dtype=float)
