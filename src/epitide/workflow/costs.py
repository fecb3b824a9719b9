"""What each job used, as the last line of its log, and those lines summed by rule."""

import os
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

_LINE = "Rule {rule} used {cpu:.1f} CPU seconds, {elapsed:.1f} seconds and {memory:.0f} MB."
_READ = re.compile(
    r"Rule (?P<rule>\w+) used (?P<cpu>\S+) CPU seconds, "
    r"(?P<elapsed>\S+) seconds and (?P<memory>\S+) MB"
)


def meter(rule: str) -> Callable[[], str]:
    """A function that says what this process has used since now."""
    began, before = time.monotonic(), sum(os.times()[:4])

    def reading() -> str:
        cpu, elapsed = sum(os.times()[:4]) - before, time.monotonic() - began
        return _LINE.format(rule=rule, cpu=cpu, elapsed=elapsed, memory=_peak_megabytes())

    return reading


def by_rule(logs: Path) -> Any:
    """A table of the jobs that finished, from the folder of a study's logs or of a run's."""
    import pandas as pd  # every job's script imports this module, and most need nothing else

    texts = (path.read_text(encoding="utf-8") for path in sorted(logs.rglob("*.log")))
    found = [match.groupdict() for text in texts if (match := _READ.search(text))]
    jobs = pd.DataFrame(found, columns=list(_READ.groupindex)).set_index("rule").astype(float)
    columns = {
        "jobs": ("cpu", "size"),
        "cpu_seconds": ("cpu", "sum"),
        "longest_cpu_seconds": ("cpu", "max"),
        "longest_seconds": ("elapsed", "max"),
        "peak_mb": ("memory", "max"),
    }
    return jobs.groupby("rule").agg(**columns).round(1).reset_index()


def _peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    peak = max(
        resource.getrusage(who).ru_maxrss
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
