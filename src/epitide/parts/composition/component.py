"""The base of the components that give a factor: on R, or on a signal's mean.

A component imports PyMC only where it is built, so that simulating needs no compiler.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from numbers import Integral

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.parts.composition.forms import Factor, Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline


class Term(ABC):
    """A factor on R. Its two forms share no arithmetic, so that calibration compares them."""

    prefix: str = ""  # of its parameters' names

    @abstractmethod
    def build(self, frame: Frame) -> Tensor | Factor:
        """The PyMC form: a factor shaped like `frame.day`, or one for each region, or just one."""

    @abstractmethod
    def simulate(self, run: Run) -> Array:
        """The NumPy form: a factor that broadcasts to (row, region, draw)."""

    @property
    def knot_days(self) -> int:
        """A forecast is run for a multiple of so many days."""
        return 1


class Effect(Term):
    """A factor on a signal's mean. Subclass it with a `build` and a `simulate`."""

    by_count: bool = False  # whether it acts on a count's last day, or on each of its days

    def usual(self, timeline: Timeline) -> Array | float:
        """Its typical factor, by which infections are first guessed. NaN leaves a count out."""
        return 1.0

    def declare(self, frame: Frame) -> None:
        """Make what it may share with other signals' effects, before any signal is built."""

    def advance(self, run: Run) -> None:
        """Draw its latent path before any counts, so that scenarios have the same one."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Prefixed:
    """For a component that a model may have twice."""

    prefix: str = ""


def require_days(component: object, **days: object) -> None:
    for name, value in days.items():
        if not isinstance(value, Integral) or int(value) < 1:
            raise InputError(
                f"{type(component).__name__}, {name}: {value!r} is not valid. Give a whole number "
                "of days, from 1."
            )


def require_kind(component: object, name: str, kind: type, example: str) -> None:
    if not isinstance(getattr(component, name), kind):
        raise InputError(f"{type(component).__name__}, {name}: give one such as parts.{example}.")
