from epitide.workflow.dispatch import run_job

run_job(
    "user_model",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    file=snakemake.input.file,
    beside=snakemake.input.beside,
    path=snakemake.output[0],
    cores=snakemake.threads,
)
