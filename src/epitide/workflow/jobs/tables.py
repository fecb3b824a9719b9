"""Some of a study's tables and estimates, from just the files that they read."""

import logging
import math
from importlib import import_module
from pathlib import Path
from typing import get_type_hints

from pydantic import TypeAdapter

from epitide.fingerprint import seed_for
from epitide.tables import write_table
from epitide.workflow.claims.estimates import write_estimates
from epitide.workflow.claims.findings import claims_of
from epitide.workflow.claims.inputs import Inputs
from epitide.workflow.grid.summary import matching
from epitide.workflow.job import Job
from epitide.workflow.origins import Origins
from epitide.workflow.records import run_of

UNREAD = "is declared as an input, but was not read"


def run(job: Job) -> None:
    task, files = job.task, job.named
    foreign = task["published"] and Origins(run_of(job.outputs[0])).foreign(job.inputs)
    inputs = Inputs(
        seed_for(task["seed"], task["study"]),
        data_files=files.get("data", []),
        fit_files=dict(zip(task["fits"], files.get("fits", []), strict=True)),
        batch_files=files.get("batches", []),
        table_files=files.get("tables", []),
        patterns=task["patterns"],
        published=dict.fromkeys(task["published"], math.nan) if foreign else task["published"],
    )
    function = getattr(import_module(task["module"]), task["function"])
    kinds = get_type_hints(function)
    given = {key: TypeAdapter(kinds[key]).validate_python(v) for key, v in task["given"].items()}
    findings = function(inputs, **given)

    tables = {Path(path).stem: path for path in job.outputs if path.endswith(".csv")}
    claims = claims_of(findings.claims)
    if further := {*findings.tables, *claims} - {*tables, *matching(claims, task["claims"])}:
        raise LookupError(f"{', '.join(sorted(further))}: not declared as an output")
    for path in inputs.unread():
        logging.getLogger("epitide").warning("%s %s.", path, UNREAD)
    label = {"data": "simulated"} if task["simulated"] else {}
    for name, path in tables.items():
        write_table(path, findings.tables[name].assign(**label))
    if task["claims"]:
        write_estimates(job.outputs[-1], findings.claims, inputs.status)
