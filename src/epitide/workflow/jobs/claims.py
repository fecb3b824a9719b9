"""The verdicts on a study's claims, or on one of them, from the stored estimates."""

from epitide.claims.estimates import read_estimates
from epitide.claims.verdicts import claims_table
from epitide.report.outline import Claim
from epitide.tables import write_table
from epitide.workflow.job import Job
from epitide.workflow.origins import Origins
from epitide.workflow.records import run_of


def run(job: Job) -> None:
    task, origins = job.task, Origins(run_of(job.outputs[0]))
    estimates, statuses = read_estimates(job.inputs)
    claims = {name: Claim(**claim) for name, claim in task["claims"].items()}
    # Other data may lack the group or the country that a claim is about, and give no estimate.
    other_data = dict.fromkeys(claims, origins.names(job.inputs, task["names"]))
    for path in job.inputs:
        other_data |= dict.fromkeys(read_estimates([path])[0], origins.names([path], task["names"]))
    table = claims_table(
        task["study"],
        claims,
        estimates,
        statuses,
        scale=task["scale"],
        simulated=task["simulated"],
        other_data=other_data,
    )
    write_table(job.outputs[0], table)
