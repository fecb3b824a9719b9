# Each study's figures_<study> and its report, whose rule bears the study's name; and one for all.

for study in STUDIES.values():

    rule:
        """Draw a study's figures from its tables."""
        name:
            f"figures_{study.name}"
        input:
            study.tables(),
        output:
            [
                captioned(path, study, study.page.figures[path.stem], "figures")
                for path in study.figures("png")
            ],
            study.figures("pdf"),
        log:
            study.logs / "figures.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, study=study: study.figures_job(),
        script:
            "../scripts/job.py"

    rule:
        """Write one study's report."""
        name:
            study.name
        input:
            study.findings(),
        output:
            study.folder / "report.html",
        log:
            study.logs / "report.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, name=study.name: RUN.report_job([name]),
        script:
            "../scripts/job.py"


rule report:
    """Write the report of all studies, and join their claims and diagnostics."""
    input:
        [STUDIES[name].findings() for name in RUN.reported],
    output:
        report(RUN.results / "report.html", "../report/workflow.rst", category="Claims"),
        report(RUN.results / "claims.csv", "../report/claims.rst", category="Claims"),
        RUN.results / "diagnostics.csv",
    log:
        RUN.logs / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=lambda wildcards: RUN.report_job(RUN.reported),
    script:
        "../scripts/job.py"


rule cover_all:
    """From now on, let the report and the calibration cover every study."""
    output:
        touch(RUN.all_marker),
    priority: 5
    localrule: True
