"""Each origin's forecasts on disk, so that an interrupted backtest loses only the last."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from epitide.analyses.rt.plan import Plan
from epitide.errors import InputError
from epitide.files import write_bytes
from epitide.fingerprint import code_hash, digest, versions
from epitide.inference.draws import log
from epitide.reader.snapshots import CHECKPOINT


class UnwritableError(InputError):
    """A fault of the folder, which every further origin would meet too."""


def resumed(
    plan: Plan, folder: Path | str | None, forecast: Callable[[Plan], pd.DataFrame]
) -> pd.DataFrame:
    """A file is Parquet, and its name holds a hash of all that its forecasts need."""
    if folder is None:
        return forecast(plan)
    day = plan.options.reference_date
    path = Path(folder).expanduser() / f"{day}-{_key(plan, forecast.__module__)}{CHECKPOINT}"
    with suppress(OSError, ValueError):  # it is absent or damaged
        table = pd.read_parquet(path)
        log.info("Its forecasts were made before.")
        return table
    table = forecast(plan)
    try:
        write_bytes(path, table.to_parquet())
    except InputError as error:
        raise UnwritableError(str(error)) from None
    return table


def _key(plan: Plan, module: str) -> str:
    first = plan.jobs[0]
    regions = [
        (
            job.seed,
            job.spec,
            {name: each.to_csv(index=False) for name, each in sorted(job.region.tables.items())},
        )
        for job in plan.jobs
    ]
    shared = first.method, first.sampler, first.start, first.horizon, first.schedule, first.step
    code = code_hash(module, "epitide.models.fitting", *first.spec.code())
    libraries = versions("pymc", "nutpie", "numpy")
    return digest(regions, shared, plan.wanted, plan.options.pool, code, libraries)
