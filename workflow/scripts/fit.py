from epitide.workflow.dispatch import run_job

run_job(
    "fit",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    tables=snakemake.input,
    simulated=snakemake.params.simulated,
    path=snakemake.output[0],
    cores=snakemake.threads,
)
