# A report for each study, whose rule bears the study's name, and one for them all.

for study in STUDIES.values():

    # Write one study's report.
    rule:
        name:
            study.name
        input:
            study.findings(),
        output:
            study.folder / "report.html",
        log:
            FLOW.logs / study.name / "report.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, name=study.name: FLOW.report_job([name]),
        script:
            "../scripts/report.py"


rule report:
    """Write the report of all studies, and join their claims and diagnostics."""
    input:
        [STUDIES[name].findings() for name in FLOW.reported],
    output:
        report(FLOW.results / "report.html", "../report/workflow.rst", category="Claims"),
        report(FLOW.results / "claims.csv", "../report/claims.rst", category="Claims"),
        FLOW.results / "diagnostics.csv",
    log:
        FLOW.logs / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=lambda wildcards: FLOW.report_job(FLOW.reported),
    script:
        "../scripts/report.py"
