"""What each job used, as the last line of its log, and what it will use, going by our own run."""

import csv
import os
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from epitide.home import REFERENCE

_LINE = "Rule {rule} used {cpu:.1f} CPU seconds, {elapsed:.1f} seconds and {memory:.0f} MB."
_READ = re.compile(
    r"Rule (?P<rule>\w+) used (?P<cpu>\S+) CPU seconds, "
    r"(?P<elapsed>\S+) seconds and (?P<memory>\S+) MB"
)


@dataclass(frozen=True)
class Measured:
    """What the jobs of our own run at one scale used."""

    scale: str
    reference: Path = REFERENCE

    @cached_property
    def rules(self) -> dict[str, dict[str, str]]:
        return {row["rule"]: row for _, row in self._rows("costs")}

    def of(self, rule: str) -> dict[str, str]:
        """A rule's row. One that makes some of a study's tables needs no more than all of them."""
        wholes = (each for each in self.rules if each.startswith(("tables_", "figures_")))
        whole = next((each for each in wholes if rule.startswith(f"{each}_")), "")
        return self.rules.get(rule) or self.rules.get(whole, {})

    def seconds(self, rule: str, log: Path) -> float | None:
        """CPU time: that of our job with the same log, if there is one, or else its rule's mean."""
        if (own := self._jobs.get((log.parent.name, log.stem))) is not None:
            return own
        if rule in self.rules:
            return float(self.rules[rule]["cpu_seconds"]) / int(self.rules[rule]["jobs"])
        if rule.startswith(("fit_", "batch_")) or not self.rules:
            return None
        if self.scale != "quick":  # tables and figures cost seconds at any scale
            return self._quick.seconds(rule, log)
        return 1.0 if rule.startswith(("download", "prepare_", "report")) else None

    @cached_property
    def _quick(self) -> "Measured":
        return Measured("quick", self.reference)

    @cached_property
    def _jobs(self) -> dict[tuple[str, str], float]:
        return {(study, row["job"]): float(row["cpu_seconds"]) for study, row in self._rows("jobs")}

    def _rows(self, name: str) -> list[tuple[str, dict[str, str]]]:
        """Each with its study."""
        return [
            (path.parent.name, row)
            for path in sorted(self.reference.glob(f"{self.scale}/*/{name}.csv"))
            for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())
        ]


def duration(seconds: float) -> str:
    if seconds >= 2 * 3600:
        return f"{seconds / 3600:.1f} hours"
    if seconds >= 90:
        return f"{seconds / 60:.0f} minutes"
    return f"{seconds:.0f} seconds" if seconds >= 1.5 else "a second"


def meter(rule: str) -> Callable[[], str]:
    """A function that says what this process has used since now."""
    began, before = time.monotonic(), sum(os.times()[:4])

    def reading() -> str:
        cpu, elapsed = sum(os.times()[:4]) - before, time.monotonic() - began
        return _LINE.format(rule=rule, cpu=cpu, elapsed=elapsed, memory=_peak_megabytes())

    return reading


def by_job(logs: Path) -> Any:
    """A table of the jobs that finished, from the folder of a study's logs or of a run's."""
    import pandas as pd  # every job's script imports this module, and most need nothing else

    texts = {path: path.read_text(encoding="utf-8") for path in sorted(logs.rglob("*.log"))}
    found = [(path.stem, *match.groups()) for path in texts if (match := _READ.search(texts[path]))]
    jobs = pd.DataFrame(found, columns=["job", *_READ.groupindex])
    return jobs.set_index(["job", "rule"]).astype(float)


def by_rule(logs: Path) -> Any:
    columns = {
        "jobs": ("cpu", "size"),
        "cpu_seconds": ("cpu", "sum"),
        "longest_cpu_seconds": ("cpu", "max"),
        "longest_seconds": ("elapsed", "max"),
        "peak_mb": ("memory", "max"),
    }
    return by_job(logs).groupby("rule").agg(**columns).round(1).reset_index()


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
