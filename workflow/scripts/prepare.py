from epitide.workflow.dispatch import run_job

run_job(
    "prepare",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    raw=snakemake.input,
    outputs=snakemake.output,
)
