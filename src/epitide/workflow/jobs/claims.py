"""The verdicts on a study's claims, or on one, and on their readings, from stored estimates."""

from epitide.report.outline import Claim
from epitide.report.retelling import Names
from epitide.tables import write_table
from epitide.workflow.claims.estimates import read_estimates
from epitide.workflow.claims.findings import claims_of
from epitide.workflow.claims.verdicts import claims_and_readings
from epitide.workflow.job import Job
from epitide.workflow.origins import Origins
from epitide.workflow.records import run_of


def run(job: Job) -> None:
    task, origins = job.task, Origins(run_of(job.outputs[0]))
    estimates, statuses = read_estimates(job.inputs)
    claims = {name: Claim(**claim) for name, claim in task["claims"].items()}
    # Other data may lack the group or the country that a claim is about, and give no estimate.
    anywhere = dict.fromkeys(claims, origins.names(job.inputs, task["names"]))
    found: dict[str, Names] = {}
    for path in job.inputs:
        names = origins.names([path], task["names"])
        for claim in claims_of(read_estimates([path])[0]):
            found[claim] = {**found.get(claim, {}), **names}
    tables = claims_and_readings(
        task["study"],
        claims,
        estimates,
        statuses,
        scale=task["scale"],
        simulated=task["simulated"],
        other_data=anywhere | found,
    )
    for path, table in zip(job.outputs, tables, strict=True):
        write_table(path, table)
