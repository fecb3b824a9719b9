from epitide.workflow.dispatch import run_step

run_step(
    "figures",
    snakemake.log[0],
    job=snakemake.params.job,
    tables=snakemake.input,
    outputs=snakemake.output,
)
