from epitide.workflow.dispatch import run_job

run_job(
    "batch",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    data=snakemake.input.get("data", []),
    fits=snakemake.input.get("fits", []),
    path=snakemake.output[0],
)
