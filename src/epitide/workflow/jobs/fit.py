"""One fit of a study, from tidy tables to a stored file."""

import json
from collections.abc import Sequence

from epitide.models.fitting import failed_fit, fit

from epitide.errors import InputError
from epitide.grid.study import Fit
from epitide.inference.store import save_fit
from epitide.models import families
from epitide.tables import read_tables


def run(job: str, tables: Sequence[str], path: str, cores: int) -> None:
    task = json.loads(job)
    planned = Fit.model_validate(task["fit"])
    spec, sampler = planned.model, planned.sampler
    data = families.part("data.views", spec).assemble(read_tables(tables), spec, planned.view)
    try:
        fitted = fit(data, spec, sampler, task["seed"], task["name"], cores)
    except (InputError, RuntimeError) as error:  # nutpie raises the latter if no chain can start
        if not planned.may_fail:
            raise
        fitted = failed_fit(data, spec, sampler, task["seed"], str(error))
    fitted.attrs |= {
        "data_set": planned.data_set,
        "data": "simulated" if task["simulated"] else "real",
    }
    save_fit(fitted, path)
