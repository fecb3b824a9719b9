"""The base of the infection processes, and the renewal equation in NumPy."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.composition.guess import Guess
from epitide.parts.composition.timeline import Table, Timeline
from epitide.parts.observation.delay import Delay, Weights, as_delay
from epitide.parts.simulation import weighted_past

type Offspring = Callable[[int, Array, Array], Array]  # from a row, its R and its infectiousness


@dataclass(frozen=True)
class Infections[T]:
    """By (day, region), as tensors; or by (day, region, draw), as arrays."""

    r: T
    infections: T
    imported: Array | None = None  # known infections from outside, which are not among those


@dataclass(frozen=True, eq=False)
class InfectionProcess(ABC):
    """`generation_time[k]` is the weight of k days, from 0, as `gamma_delay` gives them."""

    generation_time: Weights | Delay
    prefix: str = field(default="", kw_only=True)  # of its parameters' names
    noisy: ClassVar[bool] = True  # whether it has random numbers of its own for each region
    straight: ClassVar[bool] = False  # whether its coordinates leave no curved ridge
    fits_generation_time: ClassVar[bool] = False

    @cached_property
    def generation(self) -> Delay:
        place = f"{type(self).__name__}, generation_time"
        delay = as_delay(self.generation_time, place)
        if (
            delay.values.ndim > 1
            or delay.values[0]
            or not np.isclose(delay.values.sum(), 1, atol=0.01)
        ):
            raise InputError(
                f"{place}: it must have a weight of 0 for day 0, and sum to 1. Rescale it, or make "
                "it with parts.gamma_delay(mean, sd)."
            )
        if any(delay.errors) and not self.fits_generation_time:
            raise InputError(f"{place}: only KnotRenewal estimates it. Leave out its errors.")
        return delay

    @property
    def weights(self) -> Array:
        return self.generation.values

    @property
    def knot_days(self) -> int:
        """A forecast is run for a multiple of so many days."""
        return 1

    @property
    @abstractmethod
    def seed_days(self) -> int:
        """How many days come before R acts."""

    @abstractmethod
    def build(self, frame: Frame, r: Factor) -> Infections:
        """The PyMC form."""

    @abstractmethod
    def simulate(self, run: Run, r: Array) -> Infections[Array]:
        """The NumPy form."""

    def guess(self, timeline: Timeline, guess: Guess) -> Guess:
        """A signal's guess, with what the process knows."""
        return guess


def so_far(run: Run) -> tuple[Array, Array]:
    """Infections on the run's days, of which a fit knows some, and the total of the fitted ones."""
    infections = np.zeros((*run.day.shape, run.draws))
    if not run.ahead:
        return infections, np.zeros(infections.shape[1:])
    fitted = run.stated["infections"].reshape(run.days, run.width, -1)
    infections[: run.new.start] = fitted[run.day[0, 0] :].repeat(run.repeats, axis=-1)
    return infections, fitted.sum(axis=0).repeat(run.repeats, axis=-1)


def renew(
    infections: Array,
    r: Array,
    weights: Array,
    rows: range,
    offspring: Offspring,
    feedback: Sequence[Callable[[int, Array], Array]] = (),
    outside: Array | None = None,
) -> None:
    """Fill these rows of `infections`. Those from `outside` infect too, and `feedback` alters R."""
    infectors = infections if outside is None else infections + outside
    for row in rows:
        for each in feedback:
            r[row] *= each(row, infections)
        infections[row] = offspring(row, r[row], weighted_past(infectors, weights, row))
        if outside is not None:
            infectors[row] = infections[row] + outside[row]


def people(timeline: Timeline, population: Table, process: object) -> Array:
    """By region."""
    found = np.asarray(timeline.lookup(population), float)
    if found.ndim > 1 or not (found > 0).all():
        raise InputError(
            f"{type(process).__name__}, population: give a positive number, or one for each region."
        )
    return found
