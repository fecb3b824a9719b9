from epitide.workflow.dispatch import run_step

run_step(
    "download",
    snakemake.log[0],
    name=snakemake.wildcards.source,
    overrides=snakemake.config,
    path=snakemake.output[0],
)
