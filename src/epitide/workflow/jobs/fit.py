"""One fit of a study, from tidy tables to a stored file."""

from pathlib import Path

from epitide.errors import InputError
from epitide.fingerprint import seed_for
from epitide.inference.compact import compact
from epitide.inference.fit import failed_fit
from epitide.inference.store import save_fit
from epitide.models.fitting import fit
from epitide.tables import read_tables
from epitide.workflow.grid.cells import Fit
from epitide.workflow.job import Job


def run(job: Job) -> None:
    task, tables, path = job.task, job.inputs, job.outputs[0]
    name, data_set = Path(path).stem, Path(tables[0]).parent.name
    simulated = data_set in task["simulated"]
    cell, seed = Fit.model_validate(task["fit"]), seed_for(task["seed"], task["study"], name)
    spec, sampler = cell.model, cell.sampler
    if not simulated and task["dispersed_starts"]:
        sampler = sampler.updated(dispersed_starts=task["dispersed_starts"])
    data = spec.preset.assemble(read_tables(tables), cell.view)
    try:
        fitted = fit(data, spec, sampler, seed, name, job.threads)
    except (InputError, RuntimeError) as error:  # nutpie raises the latter if no chain can start
        if not cell.may_fail:
            raise
        fitted = failed_fit(data, spec.model_dump_json(), sampler, seed, str(error))
    origin = "simulated" if simulated else "real"
    fitted.attrs |= {"data_set": data_set, "data": origin}
    save_fit(compact(fitted) if task["compact_fits"] else fitted, path)
