# The two kinds of rule that studies inherit. Each study gives its own inputs and outputs.


wildcard_constraints:
    template="(?!)",  # no file matches, so these rules never run themselves


rule fit:
    """Fit one model to one data set, and store the draws."""
    output:
        "{template}.nc",
    log:
        "{template}.log",
    priority: lambda wildcards, rulename: RUN.study_of(rulename).priority(wildcards)
    conda:
        ENVIRONMENT
    threads: RESOURCES.threads
    resources:
        mem_mb=measured_memory,
        runtime=fit_minutes,
    script:
        "../scripts/job.py"


rule batch:
    """Run many small fits on one compilation, and keep a table of them."""
    output:
        "{template}.csv",
    log:
        "{template}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=measured_memory,
        runtime=measured_minutes,
    script:
        "../scripts/job.py"
