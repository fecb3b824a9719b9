from epitide.workflow.dispatch import run_job
from epitide.workflow.job import Job

# The mirror is no parameter of the rule, so changing it reruns nothing.
task = {"kind": "download", "source": snakemake.wildcards.source, "config": snakemake.config}
run_job(Job.of(snakemake, task))
