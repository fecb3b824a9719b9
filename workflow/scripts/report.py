from epitide.workflow.dispatch import run_job

run_job(
    "report",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    findings=snakemake.input,
    outputs=snakemake.output,
)
