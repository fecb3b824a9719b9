# Each study's figures and its report, whose rule bears the study's name; and one report for all.

for study in STUDIES.values():

    for rule_name, figures in study.drawings.items():

        rule:
            """Draw the figures that come from the same tables."""
            name:
                rule_name
            input:
                sorted({study.table(table) for each in figures for table in study.reads(each)}),
            output:
                [
                    captioned(
                        study.figure(each, "png"), study, study.page.figures[each], "figures"
                    )
                    for each in figures
                ],
                [study.figure(each, "pdf") for each in figures],
            log:
                study.logs / f"figures-{figures[0]}.log",
            localrule: True
            conda:
                ENVIRONMENT
            params:
                job=lambda wildcards, study=study, figures=figures: study.figures_job(figures),
            script:
                "../scripts/job.py"

    rule:
        """All of a study's figures."""
        name:
            f"figures_{study.name}"
        input:
            study.figures("png"),
            study.figures("pdf"),
        localrule: True

    rule:
        """Write one study's report."""
        name:
            study.name
        input:
            study.findings(),
        output:
            study.folder / "report.html",
            study.folder / EMBEDDED,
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
    """Write the report of all studies, and join their claims, readings and diagnostics."""
    input:
        [STUDIES[name].findings() for name in RUN.reported],
        [STUDIES[name].folder / EMBEDDED for name in RUN.reported],
    output:
        report(RUN.results / "report.html", "../report/workflow.rst", category="Claims"),
        report(RUN.results / "claims.csv", "../report/claims.rst", category="Claims"),
        RUN.results / "readings.csv",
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
