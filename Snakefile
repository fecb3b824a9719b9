# Epitide regenerates five papers' studies of epidemic transmission. See README.md.

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/report.smk"


report: "workflow/report/workflow.rst"


rule core:
    """The five core studies and their report."""
    default_target: True
    input:
        rules.report.output,
        [STUDIES[name].folder / "report.html" for name in CORE],


rule all:
    """Every study and their report."""
    input:
        rules.report.output,
        [STUDIES[name].folder / "report.html" for name in ALL],
