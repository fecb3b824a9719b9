"""The memory and minutes that a job asks a cluster for."""

import math
from dataclasses import dataclass

from epitide.workflow.costs import Measured
from epitide.workflow.settings import Resources

_MORE_MEMORY, _LEAST_MB = 1.5, 1000
_MORE_TIME = 4  # for a slower node, and a retry of the sampler that our run did not need


@dataclass(frozen=True)
class Requests:
    """What a rule's jobs used in our own run, with a margin.

    A job that is `changed` from that run's gets what the config states, if that is more. A value
    that the user has stated, in place of the `shipped` one, holds for every job.
    """

    stated: Resources
    shipped: Resources
    measured: Measured

    def memory_mb(self, rule: str, changed: bool = False) -> int:
        used, stated = self.measured.of(rule), self.stated.memory_mb
        if not used or stated != self.shipped.memory_mb:
            return stated
        needed = 100 * math.ceil(_MORE_MEMORY * float(used["peak_mb"]) / 100)
        return max(needed, stated if changed else _LEAST_MB)

    def minutes(self, rule: str, time_limit: float | None = None, changed: bool = False) -> int:
        """A fit has a `time_limit` in seconds, and a batch has none."""
        used, spare = self.measured.of(rule), self.stated.spare_minutes
        stated = self.stated.batch_minutes if time_limit is None else round(time_limit / 60) + spare
        if not used:
            return stated
        needed = math.ceil(_MORE_TIME * float(used["longest_cpu_seconds"]) / 60) + spare
        if time_limit is not None:
            return stated if changed else min(stated, needed)
        if stated != self.shipped.batch_minutes:
            return stated
        return max(needed, stated * changed)
