# In a run named `published`, these rules stand in for the studies' own: nothing is fitted.

for study in map(STUDIES.get, RUN.reported):

    rule:
        """Take a study's tables, claims and diagnostics from the reference."""
        name:
            f"tables_{study.name}"
        input:
            [RUN.kept(path) for path in study.summarised()],
        output:
            study.summarised(),
        log:
            study.logs / "tables.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards: '{"kind": "kept"}',
        script:
            "../scripts/job.py"


rule published:
    """Every figure and report of our own run, from its kept tables."""
    input:
        RUN.results / "report.html",
        [STUDIES[name].folder / "report.html" for name in RUN.reported],
