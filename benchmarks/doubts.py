"""How right `epitide rt` is on simulated counts in which a fault and a real change look alike."""

from typing import Any

import numpy as np
import pandas as pd

import epitide
from benchmarks import log
from benchmarks.epidemics import doubts
from epitide.analyses import workers
from epitide.machine import usable_cores

_KINDS = (*doubts.WEEKLY, *doubts.DAILY, "smooth", "smooth_weekly", "shared_jump")
_EPIDEMICS, _SEED = 40, 2  # the odds were chosen on those of seed 1


def measure() -> pd.DataFrame:
    """A row for each kind. `width` is the median ratio of the forecast's limits, each plus 1."""
    tasks, rows = [(kind, number) for kind in _KINDS for number in range(_EPIDEMICS)], []
    for found in workers.each(_scores, tasks, usable_cores()):
        if isinstance(found, Exception):
            raise found
        rows.append(found)
        log.info("%d of %d epidemics", len(rows), len(tasks))
    grouped = pd.DataFrame(rows).groupby("subject", sort=False)
    table = grouped.mean().assign(width=grouped.width.median(), epidemics=grouped.size())
    return table.assign(variant="nuts", data="simulated").reset_index()


def _scores(task: tuple[str, int]) -> dict[str, Any]:
    kind, number = task
    rng = np.random.default_rng([_SEED, _KINDS.index(kind), number])
    cases = doubts.shared_jump(rng) if kind == "shared_jump" else [doubts.case(kind, rng)]
    counts = pd.concat(each.counts.reset_index().assign(place=k) for k, each in enumerate(cases))
    case, options = cases[0], {"group_column": "place", "only": "0", "pool": len(cases) > 1}
    tables = epitide.estimate_rt(
        counts, case.generation_time, case.delay, cumulative=False, cores=1, **options
    ).tables
    latest, rt = tables["overview"].iloc[0], tables["rt"].join(case.r.rename("r"), "date", "inner")
    return {
        "subject": kind,
        "covered": float(latest.lower <= case.r[latest.date] <= latest.upper),
        "days_covered": rt.r.between(rt.lower, rt.upper).mean(),
        "next_covered": float(latest.next_lower <= case.next_week <= latest.next_upper),
        "width": (latest.next_upper + 1) / (latest.next_lower + 1),
        "falling": float(latest.chance_of_growth < 0.05),
        "warned": float(len(tables["warnings"]) > 0),
        "converged": float(latest.status == "converged"),
    }
