"""A study's tables, claims and diagnostics, from its fits and batches."""

from importlib import import_module
from pathlib import Path

import pandas as pd

from epitide.claims import user_models
from epitide.claims.findings import Findings
from epitide.claims.inputs import Inputs
from epitide.claims.posteriors import posteriors_table
from epitide.claims.verdicts import claims_table
from epitide.fingerprint import seed_for
from epitide.inference.store import DIAGNOSTICS, fit_attributes
from epitide.report.outline import Claim
from epitide.tables import write_table
from epitide.workflow.job import Job


def run(job: Job) -> None:
    """The inputs may be named `data`, `fits`, `batches` and `user_fits`."""
    task, inputs = job.task, job.named
    study, seed = task["study"], seed_for(task["seed"], task["study"])
    listed, added = (
        {_name(study, Path(path)): path for path in inputs.get(key, ())}
        for key in ("fits", "user_fits")
    )
    package, files = f"epitide.studies.{study}", listed | added
    settings = import_module(f"{package}.settings").Settings.model_validate(task["settings"])
    published = {name: claim["published"] for name, claim in task["claims"].items()}
    received = Inputs(
        settings, seed, inputs.get("data", ()), listed, inputs.get("batches", ()), published
    )
    findings = import_module(f"{package}.tables").analyse(received)
    if task["beside"]:
        findings |= Findings(user_models.compare(Inputs(settings, seed, (), added), task["beside"]))

    attributes = {name: fit_attributes(path) for name, path in files.items()}
    statuses = {name: each["status"] for name, each in attributes.items()}
    claims = {name: Claim(**claim) for name, claim in task["claims"].items()}
    own = [
        {"study": study, "fit": name, **each}
        for name, each in attributes.items()
        if "/" not in name
    ]
    label = {"data": "simulated"} if task["simulated"] else {}
    tables = {name: table.assign(**label) for name, table in findings.tables.items()}
    tables["diagnostics"] = pd.DataFrame(own, columns=["study", "fit", *DIAGNOSTICS])
    tables["posteriors"] = posteriors_table(
        {each["fit"]: files[each["fit"]] for each in own}, statuses
    )
    tables["claims"] = claims_table(
        study, claims, findings.claims, statuses, scale=task["scale"], simulated=task["simulated"]
    )
    for path in job.outputs:
        write_table(path, tables[Path(path).stem])


def _name(study: str, path: Path) -> str:
    """A fit's name, led by its study if that is another one."""
    return path.stem if path.parts[-3] == study else f"{path.parts[-3]}/{path.stem}"
