from epitide.workflow.dispatch import run_job

run_job(
    "figures",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    tables=snakemake.input,
    outputs=snakemake.output,
)
