"""A first guess of the infections. It chooses starts and coordinates, never the posterior."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import signal
from scipy.ndimage import gaussian_filter1d

from epitide.arrays import Array
from epitide.parts.delays import mean_delay


@dataclass(frozen=True)
class Guess:
    """Arrays are shaped (day, region)."""

    infections: Array
    counted: Array  # the share of each day's infections that the data can have seen
    pull: Array  # the square root of what the data know of each day's log infections
    delay: float  # the mean, to the signal that the guess is from
    generation_time: Array
    first_r: float = 1.5  # before the infections can show it
    imported: Array | float = 0.0  # infectors from outside
    introduced: Array | None = None  # infections that no one here caused, after the first ones
    offspring_variance: float = 1.0  # over Poisson's

    @cached_property
    def infectiousness(self) -> Array:
        lags = len(self.generation_time)
        padded = np.pad(self.infections + self.imported, ((lags, 0), (0, 0)), "edge")
        return signal.lfilter(self.generation_time, 1, padded, axis=0)[lags:]

    @cached_property
    def log_r(self) -> Array:
        """Smoothed, and within what is usual."""
        caused = self.infections
        if self.introduced is not None:
            caused = np.maximum(caused - gaussian_filter1d(self.introduced, 4, axis=0), caused / 4)
        daily = np.log((caused + 1) / (self.infectiousness + 1)).clip(-1, 1)
        return gaussian_filter1d(daily, 3, axis=0, mode="nearest")

    def at_knots(self, knots: Array, spacing: int) -> Array:
        """The guide of `epitide.kernels.knotted_renewal`, as (3, knot, region)."""
        knots = knots.clip(0)
        before = self.infectiousness[np.append(knots[0], knots[:-1] + 1)]
        expected = 0.5 + spacing * np.exp(self.log_r[knots]) * before
        pull = np.sqrt((self.counted[knots] + 1e-9) / (1 / expected + 0.01 / spacing))
        reach = max(1, 1.5 * spacing / mean_delay(self.generation_time))
        return np.array([np.log(expected), pull, np.full(pull.shape, reach)])
