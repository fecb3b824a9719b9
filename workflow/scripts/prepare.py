from epitide.workflow.dispatch import run_step

run_step(
    "prepare",
    snakemake.log[0],
    job=snakemake.params.job,
    raw=snakemake.input,
    outputs=snakemake.output,
)
