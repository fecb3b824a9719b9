# From upstream files, or from the simulators, to tidy tables.


rule download:
    """Fetch one upstream file at its pinned commit, and verify its checksum."""
    output:
        FLOW.raw("{source}"),
    log:
        "results/logs/download/{source}.log",
    wildcard_constraints:
        source=one_of(FLOW.settings.sources),
    priority: 4
    localrule: True
    conda:
        ENVIRONMENT
    params:
        sha256=lambda wildcards: FLOW.settings.sources[wildcards.source].sha256,
    script:
        "../scripts/download.py"


for data_set in FLOW.settings.data_sets:

    # Turn one data set's upstream files into tidy tables.
    rule:
        name:
            f"prepare_{data_set}"
        input:
            [FLOW.raw(source) for source in FLOW.sources_of(data_set)],
        output:
            FLOW.data(data_set),
        log:
            FLOW.logs / f"prepare/{data_set}.log",
        priority: 4
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=lambda wildcards, name=data_set: FLOW.prepare_job(name),
        script:
            "../scripts/prepare.py"
