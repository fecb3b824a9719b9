# Users' own settings files of `epitide rt` and `epitide backtest`, which the config names under
# `analyses`. Their counts are read and pooled once for each origin, and then fitted in blocks.

ANALYSES = RUN.settings.analyses
ANALYSIS = RUN.results / "analyses/{analysis}"
ANALYSIS_LOGS = RUN.logs / "analyses/{analysis}"


wildcard_constraints:
    analysis=one_of(ANALYSES),
    as_of=r"latest|\d{4}-\d\d-\d\d",
    block=r"[1-9]\d*",
    blocks=r"[1-9]\d*",


rule step_of_analysis:
    """What the rules below have in common."""
    output:
        "{template}.zip",
    log:
        "{template}.log",
    conda:
        ENVIRONMENT
    threads: RESOURCES.threads
    resources:
        mem_mb=lambda wildcards, attempt: attempt * RESOURCES.memory_mb,
        runtime=lambda wildcards, attempt: attempt * RESOURCES.batch_minutes,
    script:
        "../scripts/job.py"


use rule step_of_analysis as plan_analysis with:
    """Read the counts as they stood at one origin, and learn what pooled regions share."""
    input:
        lambda wildcards: analysis(wildcards.analysis).files(wildcards.as_of),
    output:
        ANALYSIS / "origins/{as_of}/plan.zip",
    log:
        ANALYSIS_LOGS / "{as_of}/plan.log",
    params:
        job=lambda wildcards: analysis(wildcards.analysis).job("plan", origin=wildcards.as_of),


use rule step_of_analysis as fit_analysis with:
    """Fit one block of regions at one origin."""
    input:
        rules.plan_analysis.output,
    output:
        ANALYSIS / "origins/{as_of}/block-{block}-of-{blocks}.zip",
    log:
        ANALYSIS_LOGS / "{as_of}/block-{block}-of-{blocks}.log",
    params:
        job=lambda wildcards: analysis(wildcards.analysis).job(
            "fit", block=int(wildcards.block) - 1, blocks=int(wildcards.blocks)
        ),


use rule step_of_analysis as report_rt with:
    """Write what `epitide rt` writes."""
    input:
        plans=lambda wildcards: analysis(wildcards.analysis).plans(),
        blocks=lambda wildcards: analysis(wildcards.analysis).blocks(),
    output:
        ANALYSIS / "report.html",
        ANALYSIS / "fit.nc",
        [ANALYSIS / f"{name}.csv" for name in ("rt", "infections", "forecast", "overview")],
        ANALYSIS / "warnings.csv",
    log:
        ANALYSIS_LOGS / "report.log",
    wildcard_constraints:
        analysis=one_of(name for name in ANALYSES if ANALYSES[name].rt),
    params:
        job=lambda wildcards: analysis(wildcards.analysis).job("gather"),


use rule step_of_analysis as report_backtest with:
    """Score the forecasts, and write what `epitide backtest` writes."""
    input:
        plans=lambda wildcards: analysis(wildcards.analysis).plans(),
        blocks=lambda wildcards: analysis(wildcards.analysis).blocks(),
        files=lambda wildcards: analysis(wildcards.analysis).files(),
    output:
        ANALYSIS / "report.html",
        [ANALYSIS / f"{name}.csv" for name in ("scores", "summary", "against", "forecasts")],
        [ANALYSIS / f"by_{name}.csv" for name in ("horizon", "place", "date")],
    log:
        ANALYSIS_LOGS / "report.log",
    wildcard_constraints:
        analysis=one_of(name for name in ANALYSES if ANALYSES[name].backtest),
    params:
        job=lambda wildcards: analysis(wildcards.analysis).job("gather"),


for analysis_name in ANALYSES:

    rule:
        """One of the config's analyses."""
        name:
            f"analysis_{analysis_name}"
        input:
            expand(ANALYSIS / "report.html", analysis=analysis_name),


rule analyses:
    """Every analysis that the config names."""
    input:
        expand(ANALYSIS / "report.html", analysis=ANALYSES),
