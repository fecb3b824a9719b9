"""What a component's NumPy form is run with. Arrays have draws on their last axis."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import prod

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.component import Term
from epitide.parts.composition.timeline import Timeline
from epitide.parts.priors import Normal, Shared, Uncertain, centre
from epitide.parts.simulation import Values, from_prior

type Feedback = Callable[[int, Array], Array]  # a factor on a row's R, from the infections so far


@dataclass(frozen=True, eq=False, kw_only=True)
class Run(Timeline):
    """A simulation of the fitted days, or a forecast from a posterior, as one component sees it.

    It has `day`, `weekday`, `region` and `lookup` as a `Frame` has them.
    """

    rng: np.random.Generator
    stated: Values  # a posterior's draws, or a truth; whatever it lacks is drawn from its prior
    draws: int = 1
    repeats: int = 1  # paths for each of the posterior's draws
    measures: Mapping[str, float] = field(default_factory=dict)  # a scenario's covariates
    drawn: Values = field(default_factory=dict)
    feedback: list[Feedback] = field(default_factory=list)

    @property
    def ahead(self) -> int:
        """The days that are forecast, which reach each component's next knot. 0 in a simulation."""
        return len(self.dates) - self.days

    @property
    def new(self) -> range:
        """The rows that are to be simulated. A forecast has some fitted days before them."""
        return range(len(self.day) - self.ahead if self.ahead else 0, len(self.day))

    def parameter(self, name: str, prior: Uncertain, *shape: int, positive: bool = False) -> Array:
        """A parameter in this `shape`, by draw: the fitted values, or else draws of its prior."""
        if isinstance(prior, Shared):
            plain = self.named("")
            make = partial(plain.parameter, prior.name, prior.prior, *shape, positive=positive)
            return self.shared(prior, shape, make)
        if isinstance(prior, int | float):
            return np.full((*shape, 1), float(prior))
        centre(prior)  # which refuses what is no prior
        return self.variable(
            name, shape, lambda size: from_prior(self.rng, prior, size, positive=positive)
        )

    def positive(self, name: str, prior: Uncertain, *shape: int) -> Array:
        """A parameter that cannot be negative, such as an sd."""
        return self.parameter(name, prior, *shape, positive=True)

    def variable(
        self, name: str, shape: tuple[int, ...], draw: Callable[[tuple[int, ...]], Array]
    ) -> Array:
        """The same, where `draw` takes a size and gives values from the prior."""
        if (name := self.claim(name)) in self.stated:
            values = self.stated[name]
            if not self.ahead and values.size != prod(shape):
                if values.size != 1:
                    raise InputError(f"simulate, {name}: give one number, or the shape {shape}.")
                values = np.full((*shape, 1), values.item())
            values = values.reshape(*(-1, *shape[1:])[: len(shape)], values.shape[-1])
            return values.repeat(self.repeats, axis=-1)
        if self.ahead:
            raise InputError(f"The fit has no '{name}', so it is of another model. Fit this one.")
        return self.drawn.setdefault(name, draw((*shape, self.draws)))

    def walk(self, name: str, shape: tuple[int, ...], first: Normal, step_sd: Array) -> Array:
        """Gaussian random walks along the first axis."""
        return self.variable(name, shape, lambda size: self.new_walk(size, first, step_sd))

    def new_walk(self, size: tuple[int, ...], first: Normal, step_sd: Array) -> Array:
        steps = self.rng.normal(0, step_sd, size)
        steps[0] = from_prior(self.rng, first, size[1:])
        return steps.cumsum(axis=0)

    def onwards(self, path: Array, step_sd: Array, spacing: int) -> Array:
        """A walk with further steps, so many days apart, on any days that are forecast."""
        steps = self.rng.normal(0, step_sd, (self.ahead // spacing, *path.shape[1:]))
        return np.concatenate([path, path[-1] + steps.cumsum(axis=0)])

    def record(self, name: str, values: Array) -> None:
        """Keep a quantity of the truth."""
        self.drawn[self.prefix + name] = values

    def factor(self, terms: Sequence[Term]) -> Array:
        """The product of these components' factors, as (row, region, draw)."""
        product = np.ones((*self.day.shape, self.draws))
        for term in terms:
            factor = term.simulate(self.named(self.prefix + term.prefix))
            try:
                product *= factor
            except ValueError:
                raise InputError(
                    f"{type(term).__name__}.simulate gives the shape {np.shape(factor)}. Give one "
                    f"that broadcasts to (row, region, draw), here {product.shape}."
                ) from None
        return product
