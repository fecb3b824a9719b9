"""A user's own model, fitted to the data of one of a study's stored fits."""

import json
from pathlib import Path

from epitide.fingerprint import seed_for
from epitide.inference.fit import fit_with_nuts
from epitide.inference.settings import Sampler
from epitide.inference.store import load_fit, save_fit
from epitide.workflow.grid.model_file import build_from_file
from epitide.workflow.job import Job


def run(job: Job) -> None:
    (file,), (beside,), (path,) = job.named["file"], job.named["beside"], job.outputs
    task, name, reference = job.task, Path(path).stem, load_fit(beside)
    data, seed = reference.constant_data.to_dataset(), seed_for(task["seed"], task["study"], name)
    model = build_from_file(file, data.copy(deep=True), task["settings"])
    fitted = fit_with_nuts(model, Sampler(**task["sampler"]), seed, name, job.threads, data)
    fitted.attrs |= {key: reference.attrs[key] for key in ("data_set", "data")}
    fitted.attrs["specification"] = json.dumps({"file": file, "settings": task["settings"]})
    save_fit(fitted, path)
