from epitide.workflow.dispatch import run_step

run_step(
    "fit",
    snakemake.log[0],
    job=snakemake.params.job,
    tables=snakemake.input,
    path=snakemake.output[0],
    cores=snakemake.threads,
)
