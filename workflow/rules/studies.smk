# Every study has the same rules. Its plan names the fits and batches, and its page the outputs.

for study in STUDIES.values():
    if study.plan.fits:

        # Fit one model to one view of a data set.
        rule:
            name:
                f"fit_{study.name}"
            input:
                lambda wildcards, study=study: FLOW.data(study.plan.fits[wildcards.fit].data_set),
            output:
                study.folder / "fits/{fit}.nc",
            log:
                FLOW.logs / study.name / "fit-{fit}.log",
            wildcard_constraints:
                fit=one_of(study.plan.fits),
            priority: lambda wildcards, study=study: study.priority(wildcards.fit)
            conda:
                ENVIRONMENT
            threads: RESOURCES.threads
            resources:
                mem_mb=growing(RESOURCES.memory_mb),
                runtime=growing(study.fit_minutes()),
            params:
                job=lambda wildcards, study=study: study.fit_job(wildcards.fit),
            script:
                "../scripts/fit.py"

    if study.plan.batches:

        # Run many small fits on one compilation, and keep a table of them.
        rule:
            name:
                f"batch_{study.name}"
            input:
                data=lambda wildcards, study=study: FLOW.data(
                    *study.plan.batches[wildcards.batch].data_sets
                ),
                fits=lambda wildcards, study=study: study.fits(
                    study.plan.batches[wildcards.batch].fits
                ),
            output:
                study.folder / "batches/{batch}.csv",
            log:
                FLOW.logs / study.name / "batch-{batch}.log",
            wildcard_constraints:
                batch=one_of(study.plan.batches),
            priority: 1
            conda:
                ENVIRONMENT
            resources:
                mem_mb=growing(RESOURCES.memory_mb),
                runtime=growing(RESOURCES.batch_minutes),
            params:
                job=lambda wildcards, study=study: study.batch_job(wildcards.batch),
            script:
                "../scripts/batch.py"

    # Summarise a study's fits and batches, and give each claim its verdict.
    rule:
        name:
            f"tables_{study.name}"
        input:
            data=FLOW.data(*study.plan.data_sets),
            fits=study.fits() + study.borrowed(),
            batches=study.batches(),
        output:
            [
                captioned(path, study.page.title, study.page.tables[path.stem], "tables")
                for path in study.tables()
            ],
            study.folder / "claims.csv",
            study.folder / "diagnostics.csv",
        log:
            FLOW.logs / study.name / "tables.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, study=study: study.tables_job(),
        script:
            "../scripts/tables.py"

    # Draw a study's figures from its tables.
    rule:
        name:
            f"figures_{study.name}"
        input:
            study.tables(),
        output:
            [
                captioned(path, study.page.title, study.page.figures[path.stem], "figures")
                for path in study.figures("png")
            ],
            study.figures("pdf"),
        log:
            FLOW.logs / study.name / "figures.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, study=study: study.figures_job(),
        script:
            "../scripts/figures.py"
