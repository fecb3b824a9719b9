"""One variant's forecasts at one origin, by the steps of `epitide rt`."""

import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses.backtest.forecasts import forecasts_in
from epitide.analyses.backtest.layout import NO_CHANGE, OURS
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.plan import planned
from epitide.datasets.download import verify
from epitide.datasets.settings import Source
from epitide.fingerprint import digest, seed_for
from epitide.home import located
from epitide.inference.draws import log
from epitide.reader.snapshots import Snapshots
from epitide.settings import merged
from epitide.studies.forecast_validation.settings import DEFAULT
from epitide.workflow.claims.inputs import Inputs


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    """A place that has no forecast has one row, whose status is `missing`."""
    files, origin = verified(task, inputs), task["changes"]["reference_date"]
    given = merged(settings_file.read(located(task["settings"])), task["changes"])
    given |= {"seed": seed_for(inputs.seed, task["hub"], origin), "cores": 1}
    snapshots = Snapshots({pd.Timestamp(path.stem): path for path in files})
    plan = planned(snapshots if len(files) > 1 else files[0], given, task["settings"])
    places = [*plan.wanted, *plan.read.refused]
    if task["places"]:  # a smaller sample lies within a larger one
        scored = [name for name in places if name not in task["unscored"]]
        places = sorted(scored, key=lambda name: digest(origin, name))[: task["places"]]
    made = replace(plan, wanted=places).each(
        lambda job: inputs.once(f"place {job.region.name}", partial(forecasts_in, job))
    )
    table = pd.concat(made.values(), ignore_index=True)
    for note in plan.notes:
        log.info("%s", note)
    missing = {"location": sorted(set(places) - set(table.location)), "status": "missing"}
    table = pd.concat(
        [table, pd.DataFrame(missing).assign(model=OURS, origin=pd.Timestamp(origin))]
    )
    table = table if task["variant"] == DEFAULT else table[table.model != NO_CHANGE]
    return table.assign(variant=task["variant"], cpu_seconds=round(time.process_time(), 1))


def verified(task: dict[str, Any], inputs: Inputs) -> list[Path]:
    """The job's files. Those that are pinned come first, and are checked."""
    files = [Path(each) for each in inputs.data_files]
    for source, path in zip(task["sources"], files, strict=False):
        verify(Source(**source), path)
    return files
