from epitide.workflow.dispatch import run_job

run_job(
    "tables",
    snakemake.log[0],
    snakemake.rule,
    job=snakemake.params.job,
    inputs=dict(snakemake.input.items()),
    outputs=snakemake.output,
)
