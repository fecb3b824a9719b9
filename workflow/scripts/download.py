from epitide.workflow.dispatch import run_job

run_job(
    "download",
    snakemake.log[0],
    snakemake.rule,
    name=snakemake.wildcards.source,
    overrides=snakemake.config,
    path=snakemake.output[0],
)
