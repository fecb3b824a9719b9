"""The memory and minutes that a job asks a cluster for."""

import csv
import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from epitide.home import REFERENCE
from epitide.workflow.settings import Settings, changes_in

_MORE_MEMORY, _LEAST_MB = 1.5, 1000
_MORE_TIME = 4  # for a slower node, and a retry of the sampler that our run did not need
_WITHOUT_EFFECT = {"seed", "mirror", "upstream"}  # on what a job needs


@dataclass(frozen=True)
class Requests:
    """What a rule's jobs used in our own run, with a margin, if the settings are those of that run.

    Otherwise, what `resources` in the config says.
    """

    settings: Settings
    reference: Path = REFERENCE

    def memory_mb(self, rule: str) -> int:
        if rule not in self._used:
            return self.settings.resources.memory_mb
        return max(
            _LEAST_MB, 100 * math.ceil(_MORE_MEMORY * float(self._used[rule]["peak_mb"]) / 100)
        )

    def minutes(self, rule: str, time_limit: float | None = None) -> int:
        """A fit has a `time_limit` in seconds, and a batch has none."""
        stated = self.settings.resources
        most = math.inf if time_limit is None else round(time_limit / 60) + stated.spare_minutes
        if rule not in self._used:
            return stated.batch_minutes if time_limit is None else int(most)
        longest = float(self._used[rule]["longest_cpu_seconds"]) / 60
        return int(min(most, math.ceil(_MORE_TIME * longest) + stated.spare_minutes))

    @cached_property
    def _used(self) -> dict[str, dict[str, str]]:
        files = sorted(self.reference.glob(f"{self.settings.scale}/*/costs.csv"))
        if not files or changes_in(self.settings.model_dump(mode="json", exclude=_WITHOUT_EFFECT)):
            return {}
        lines = (path.read_text(encoding="utf-8").splitlines() for path in files)
        return {row["rule"]: row for each in lines for row in csv.DictReader(each)}
