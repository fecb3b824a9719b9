"""Factors on a signal that are known, and not estimated."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import Effect
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.composition.timeline import Table, Timeline


@dataclass(frozen=True, eq=False)
class Known(Effect):
    """A factor such as a fatality ratio. In a forecast it is `ahead`, or else its last value.

    It acts on each day, or `by_count` on a whole count, with the value of that count's date.
    """

    values: Table
    ahead: float | None = None
    by_count: bool = False
    before: ClassVar[float | None] = None  # its value before the table's first date

    def usual(self, timeline: Timeline) -> Array:
        values = timeline.lookup(self.values, before=self.before)
        return np.where(values > 0, values, np.nan)

    def build(self, frame: Frame) -> Factor:
        return frame.known(frame.lookup(self.values, before=self.before))

    def simulate(self, run: Run) -> Array:
        return run.lookup(self.values, self.ahead, self.before)[..., None]


@dataclass(frozen=True, eq=False)
class ReportedShare(Known):
    """The share of each count that has been reported so far. Earlier and later ones are whole."""

    ahead: float | None = 1.0
    by_count: bool = True
    before = 1.0

    def usual(self, timeline: Timeline) -> Array:
        values = timeline.lookup(self.values, before=self.before)
        return np.where(values > 0.5, values, np.nan)
