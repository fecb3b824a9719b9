from epitide.workflow.dispatch import run_job
from epitide.workflow.job import Job

run_job(Job.of(snakemake))
