# From upstream files, or from the simulators, to tidy tables.


rule download:
    """Fetch one upstream file at its pinned commit, and verify its checksum."""
    output:
        RUN.raw("{source}"),
    log:
        "results/logs/download/{source}.log",
    wildcard_constraints:
        source=one_of(RUN.settings.downloads),
    priority: 4
    localrule: True
    conda:
        ENVIRONMENT
    params:
        sha256=lambda wildcards: RUN.settings.downloads[wildcards.source].sha256,
    script:
        "../scripts/download.py"


for data_set in RUN.settings.data_sets:

    rule:
        """Turn one data set's upstream files, or the user's own, into tidy tables."""
        name:
            f"prepare_{data_set}"
        input:
            raw=[RUN.raw(source) for source in RUN.sources_of(data_set)],
            own=lambda wildcards, name=data_set: RUN.own_files(name),
        output:
            RUN.data(data_set),
        log:
            RUN.logs / f"prepare/{data_set}.log",
        priority: 4
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, name=data_set: RUN.prepare_job(name),
        script:
            "../scripts/job.py"
