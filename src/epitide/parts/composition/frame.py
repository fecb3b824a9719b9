"""What a component's PyMC form is built with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from math import prod
from operator import mul
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.parts import parameters
from epitide.parts.composition.component import Term
from epitide.parts.composition.factor import Factor
from epitide.parts.composition.guess import Guess
from epitide.parts.composition.timeline import Timeline
from epitide.parts.distributions import GaussianWalk
from epitide.parts.parameters import Dims, Start, notes
from epitide.parts.priors import Normal, Shared, Uncertain, centre


@dataclass(frozen=True, eq=False, kw_only=True)
class Frame(Timeline):
    """The model that is being built, as one component sees it.

    `day`, `weekday` and `region` are arrays shaped (row, region) that describe the cells for which
    the component gives a factor, and `lookup(table)` gives a table's values in them.
    """

    first_guess: Guess | None = None
    ratio: Array | float = 1.0  # of a signal's values to what the guess leads one to expect
    builder: str = ""  # a user's component. Compiled code checks no bounds, so its shapes are tried

    @property
    def guess(self) -> Guess:
        assert self.first_guess, "only a model of infections has one"
        return self.first_guess

    def parameter(
        self,
        name: str,
        prior: Uncertain,
        dims: Dims = (),
        *,
        start: Any = None,
        coordinates: Any = None,
        positive: bool = False,
    ) -> Tensor:
        """A parameter under this prior, which is cut at zero if it is normal and `positive`.

        The search for the posterior begins at `start`. `coordinates` is a PyMC transform.
        """
        options: dict[str, Any] = {"start": start, "coordinates": coordinates, "positive": positive}
        if isinstance(prior, Shared):
            plain, shape = self.named(""), parameters.as_tuple(dims)
            return self.shared(
                prior, shape, lambda: plain.parameter(prior.name, prior.prior, dims, **options)
            )
        usual = centre(prior, positive=positive)
        if isinstance(prior, int | float):
            return as_data(np.full(parameters.sizes(dims), prior))
        cut = positive and isinstance(prior, Normal)
        name = self._started(name, Start(usual if start is None else start, coordinates))
        declare: Any = parameters.positive_parameter if cut else parameters.parameter
        return declare(name, prior, dims)

    def positive(self, name: str, prior: Uncertain, dims: Dims = (), **options: Any) -> Tensor:
        """A parameter that cannot be negative, such as an sd."""
        return self.parameter(name, prior, dims, positive=True, **options)

    def variable(
        self, family: Any, name: str, dims: Dims, start: Start, **arguments: Any
    ) -> Tensor:
        """A parameter of a PyMC distribution whose arguments may be other parameters."""
        return parameters.variable(family, self._started(name, start), dims, **arguments)

    def walk(
        self, name: str, dims: Dims, first: Normal, step_sd: Tensor, start: Any = 0.0
    ) -> Tensor:
        """Gaussian random walks along the first of `dims`."""
        prior = {
            "first_mean": as_data([first.mean]),
            "first_sd": as_data([first.sd]),
            "step_sd": step_sd,
        }
        return self.variable(GaussianWalk, name, dims, Start(start), **prior)

    def record(self, name: str, value: Tensor, dims: Dims) -> Tensor:
        """Keep a quantity in the fit."""
        return pm.Deterministic(self.claim(name), value, dims=dims)

    def dim(self, name: str, labels: Sequence[Any] | Array | int) -> str:
        """The name of a dimension with these labels, or with so many."""
        model = pm.modelcontext(None)
        known = model.coords.get(name)
        if known is None:
            model.add_coord(name, range(labels) if isinstance(labels, int) else labels)
        elif len(known) != labels if isinstance(labels, int) else not np.array_equal(known, labels):
            return self.dim(f"other_{name}", labels)
        return name

    def data(self, value: Any, dtype: Any = float) -> Tensor:
        """Known numbers. Unlike constants, they can change without a new compilation."""
        return as_data(value, dtype)

    def take(self, values: Tensor, places: Array) -> Tensor:
        """`values.ravel()[places]`, which is quicker than indexing."""
        size = _tried(values).size if self.builder else None
        return self.linear(lookup(places, size), values, places.shape)

    def column(self, values: Tensor, region: int) -> Tensor:
        """Of a tensor shaped like the cells."""
        return (
            values[:, region] if self.width > 1 else pt.specify_shape(values, (None, 1)).squeeze(1)
        )

    def linear(self, matrix: Any, values: Tensor, shape: tuple[int, ...] | None = None) -> Tensor:
        """`matrix @ values.ravel()`, in this shape, which by default is that of the cells."""
        shape = self.day.shape if shape is None else shape
        self._require_product(matrix, values, shape)
        return linear(matrix, values, shape)

    def known(self, values: Array) -> Factor:
        return Factor(self.day.shape, known=(values,))

    def times(self, value: Tensor) -> Factor:
        return Factor(self.day.shape, values=(pt.as_tensor(value).astype("float64"),))

    def exp(self, log: Tensor) -> Factor:
        return Factor(self.day.shape, logs=(log,))

    def log_linear(self, design: Any, coefficients: Tensor) -> Factor:
        """`exp(design @ coefficients.ravel())`, where the design has a row for each cell."""
        self._require_product(design, coefficients, self.day.shape)
        return Factor(self.day.shape, designs=((design, coefficients),))

    def indicator(self, places: Array, size: int | None = None) -> Any:
        """The design in which each cell has the coefficient at its place."""
        return lookup(places, size)

    def factor(self, terms: Sequence[Term]) -> Factor:
        """The product of these components' factors. Each is built once under each prefix."""
        each = (self.once((id(t), self.prefix), partial(self._built, t)) for t in terms)
        return reduce(mul, each, Factor(self.day.shape))

    def _built(self, term: Term) -> Factor:
        builder = "" if type(term).__module__.startswith("epitide.") else type(term).__name__
        found = term.build(replace(self, prefix=self.prefix + term.prefix, builder=builder))
        found = found if isinstance(found, Factor) else self.times(found)
        for value in (*found.values, *found.logs) if builder else ():
            if (shape := _tried(value).shape) not in ((), self.day.shape[1:], self.day.shape):
                raise InputError(
                    f"{builder}.build gives the shape {shape}. Give one number, one for each "
                    f"region, or the shape of frame.day, {self.day.shape}."
                )
        return found

    def _require_product(self, matrix: Any, values: Tensor, shape: tuple[int, ...]) -> None:
        if self.builder and matrix.shape != (needed := (prod(shape), _tried(values).size)):
            raise InputError(
                f"{self.builder}.build has a matrix shaped {matrix.shape}. Give it a row for each "
                f"result and a column for each value: {needed}."
            )

    def _started(self, name: str, start: Start) -> str:
        """A preset's own start comes first."""
        notes().starts.setdefault(name := self.claim(name), start)
        return name


def _tried(value: Tensor) -> Array:
    return pm.draw(pt.as_tensor(value), random_seed=0, mode="FAST_COMPILE")
