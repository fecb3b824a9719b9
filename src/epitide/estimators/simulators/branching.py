"""An epidemic's early phase as a branching process, and the intervals that tracing would find."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from epitide.arrays import Array

type Sampler = Callable[[int], Array]  # gives this many draws


@dataclass(frozen=True)
class Tree:
    """Who infected whom. It holds every infectee of those infected by `horizon`, however late."""

    infected_at: Array
    infector: Array  # an index into `infected_at`; the first `seeds` cases have none
    seeds: int
    horizon: float

    def intervals(self, times: Array) -> Array:
        """From each infector's event to its infectee's, given the event's time for every case."""
        return times[self.seeds :] - times[self.infector[self.seeds :]]

    def forward_intervals(self) -> Array:
        """The generation times, without bias."""
        return self.intervals(self.infected_at)

    def backward_intervals(self, since: float) -> Array:
        """The generation times of those infected after `since` and by the horizon."""
        infected_at = self.infected_at[self.seeds :]
        return self.forward_intervals()[(infected_at > since) & (infected_at <= self.horizon)]

    def serial_intervals(self, incubation: Sampler) -> Array:
        return self.intervals(self.infected_at + incubation(len(self.infected_at)))

    def unambiguous_intervals(self, next_exposure: Sampler) -> Array:
        """The generation times that are shorter than the wait for a rival exposure."""
        intervals = self.forward_intervals()
        return intervals[intervals < next_exposure(len(intervals))]

    def incidence(self) -> Array:
        """Infections in each whole unit of time; element k covers (k - 1, k]."""
        last = int(self.horizon)
        return np.bincount(np.ceil(self.infected_at).astype(int), minlength=last + 1)[: last + 1]


def simulate_branching(
    offspring: Sampler, generation_time: Sampler, horizon: float, seeds: int = 1
) -> Tree:
    """Grow a tree from `seeds` cases at time 0."""
    times, infectors = [np.zeros(seeds)], [np.full(seeds, -1)]
    earlier = 0  # cases in the generations before the newest
    while len(active := np.flatnonzero(times[-1] <= horizon)):
        parents = np.repeat(active, offspring(len(active)))
        infectors.append(earlier + parents)
        earlier += len(times[-1])
        times.append(times[-1][parents] + generation_time(len(parents)))
    return Tree(np.concatenate(times), np.concatenate(infectors), seeds, horizon)
