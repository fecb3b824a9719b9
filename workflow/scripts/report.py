from epitide.workflow.dispatch import run_step

run_step("report", snakemake.log[0], job=snakemake.params.job, outputs=snakemake.output)
