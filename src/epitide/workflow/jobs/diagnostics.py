"""The diagnostics of a study's own fits, and the numbers by which their reruns are compared."""

from pathlib import Path

import pandas as pd

from epitide.inference.store import DIAGNOSTICS, fit_attributes
from epitide.tables import write_table
from epitide.workflow.claims.posteriors import posteriors_table
from epitide.workflow.job import Job


def run(job: Job) -> None:
    files, (diagnostics, posteriors) = {Path(path).stem: path for path in job.inputs}, job.outputs
    rows = [
        {"study": job.task["study"], "fit": name, **fit_attributes(path)}
        for name, path in files.items()
    ]
    write_table(diagnostics, pd.DataFrame(rows, columns=["study", "fit", *DIAGNOSTICS]))
    write_table(posteriors, posteriors_table(files, {row["fit"]: row["status"] for row in rows}))
