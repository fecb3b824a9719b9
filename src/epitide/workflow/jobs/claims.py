"""The verdicts on a study's claims, or on one of them, from the stored estimates."""

from epitide.claims.estimates import read_estimates
from epitide.claims.verdicts import claims_table
from epitide.report.outline import Claim
from epitide.tables import write_table
from epitide.workflow.job import Job


def run(job: Job) -> None:
    task = job.task
    estimates, statuses = read_estimates(job.inputs)
    claims = {name: Claim(**claim) for name, claim in task["claims"].items()}
    table = claims_table(
        task["study"], claims, estimates, statuses, scale=task["scale"], simulated=task["simulated"]
    )
    write_table(job.outputs[0], table)
