from epitide.workflow.dispatch import run_step

run_step(
    "tables",
    snakemake.log[0],
    job=snakemake.params.job,
    data=snakemake.input.data,
    fits=snakemake.input.fits,
    batches=snakemake.input.batches,
    outputs=snakemake.output,
)
