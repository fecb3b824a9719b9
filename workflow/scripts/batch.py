from epitide.workflow.dispatch import run_step

run_step(
    "batch",
    snakemake.log[0],
    job=snakemake.params.job,
    data=snakemake.input.data,
    fits=snakemake.input.fits,
    path=snakemake.output[0],
)
