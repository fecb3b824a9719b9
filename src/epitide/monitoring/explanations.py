"""What may lie behind an odd stretch of counts, and the readings of a series that follow."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

REAL, CLUSTER = "real", "cluster"  # a change in transmission or chance; many infected at once
HIGH, LOW, INCOMPLETE, SHIFT = "high", "low", "incomplete", "shift"
LATE, UNREPORTED = "late", "unreported"  # zeros that a later count holds, and those that none does
DISCOUNTED = (HIGH, LOW, INCOMPLETE, UNREPORTED)

_MOST_READINGS = 4  # each costs a fit
_RECENT = 28  # days, within which an event bears on the latest R
_LEAST_RECENT, _LEAST_EARLIER = 0.1, 0.25  # chances that earn a reading of their own


@dataclass(frozen=True)
class Explanation:
    """Days are numbered from 1970. Those of a fault are the counts', and others the infections'."""

    kind: str
    first_day: int
    last_day: int
    size: float = 0.0  # the log factor of a shift or of any step in R, or the people in a cluster
    chance: float = 1.0


@dataclass(frozen=True)
class Event:
    """Rival explanations of the same counts, the likeliest first. Their chances sum to 1."""

    explanations: tuple[Explanation, ...]
    shared: bool = False  # by all pooled regions
    declared: bool = False  # by the user, who needs no warning of it

    @property
    def first_day(self) -> int:
        return min(each.first_day for each in self.explanations)

    @property
    def last_day(self) -> int:
        return max(each.last_day for each in self.explanations)

    @property
    def ends(self) -> list[float]:
        """The explanations share the interval from 0 to 1, and each one's part ends here."""
        return np.cumsum([each.chance for each in self.explanations]).round(6).tolist()

    def decided(self, place: float = 0) -> "Event":
        """For the explanation whose part of that interval holds the `place`."""
        chosen = self.explanations[int(np.searchsorted(self.ends, place))]
        return replace(self, explanations=(replace(chosen, chance=1.0),))


def event(explanations: Sequence[Explanation]) -> Event:
    """From chances that need not sum to 1."""
    total = sum(each.chance for each in explanations)
    ordered = sorted(explanations, key=lambda each: -each.chance)
    scaled = [replace(each, chance=each.chance / total) for each in ordered if each.chance > 0]
    return Event(tuple(scaled))


def aligned(events: Sequence[Event], last_day: int) -> list[Event]:
    """The events in their order, with chances rounded so that a few readings hold them all.

    A reading takes the explanation at the same place in every event. The shared and the latest
    events have the first say in where readings end, and the others move to a nearby end.
    """
    ends, found = [0.0, 1.0], dict(enumerate(events))
    for index, each in sorted(found.items(), key=lambda p: (not p[1].shared, -p[1].last_day)):
        least = _LEAST_RECENT if each.last_day > last_day - _RECENT else _LEAST_EARLIER
        each, moved = _without_long_shots(each, least), [0.0]
        for end in each.ends:
            nearest = min(ends, key=lambda other: abs(other - end))
            if abs(nearest - end) >= least - 1e-6 and len(ends) <= _MOST_READINGS:
                ends.append(nearest := end)
            moved.append(nearest)
        pairs = zip(each.explanations, np.diff(moved), strict=True)
        rounded = tuple(replace(one, chance=float(chance)) for one, chance in pairs if chance > 0)
        found[index] = replace(each, explanations=rounded)
    return list(found.values())


def _without_long_shots(found: Event, least: float) -> Event:
    """The likeliest of them stands for them all, if they are likely enough together."""
    kept = [each for each in found.explanations if each.chance >= least]
    rest = found.explanations[len(kept) :]
    if (together := sum(each.chance for each in rest)) >= least:
        kept.append(replace(rest[0], chance=together))
    return replace(found, explanations=event(kept).explanations)


def readings(events: Sequence[Event]) -> list[tuple[float, float]]:
    """Each reading's place in `aligned` events, and its chance."""
    ends = sorted({0.0, 1.0, *(end for each in events for end in each.ends)})
    return [((start + end) / 2, end - start) for start, end in pairwise(ends) if end - start > 1e-4]
