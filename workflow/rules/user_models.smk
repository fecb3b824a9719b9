# Users' own PyMC models, which the config adds to a study under `user_models`.


rule fit_user_model:
    """Fit a user's model to the data of the study's fit that it stands beside."""
    input:
        unpack(user_model_inputs),
    output:
        RUN.results / "{study}/fits/user-{name}.nc",
    log:
        RUN.logs / "{study}/fit-user-{name}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
        name=r"\w+",
    priority: 2
    conda:
        ENVIRONMENT
    threads: RESOURCES.threads
    resources:
        mem_mb=lambda wildcards, attempt: attempt * RESOURCES.memory_mb,
        runtime=lambda wildcards, attempt: attempt * RUN.fit_minutes(STUDIES[wildcards.study]),
    params:
        job=lambda wildcards: STUDIES[wildcards.study].user_model_job(wildcards.name),
    script:
        "../scripts/job.py"
