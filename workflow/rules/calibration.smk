# Can the intervals be trusted? Simulation-based calibration of each family (Talts et al. 2018), and
# the headline fits' sensitivity to their priors (Kallioinen et al. 2023).
# The grid's values are in config/studies/calibration.yaml.

trust = STUDIES["calibration"]


wildcard_constraints:
    model=r"\w+",
    first=r"\d+",


use rule batch as batch_calibration with:
    """Replicates of one model, from number `first`: simulate, fit and rank the truth."""
    input:
        lambda wildcards: trust.grid.model_files(**wildcards),
    output:
        trust.folder / "batches/{model}-{first}.csv",
    log:
        trust.logs / "batch-{model}-{first}.log",
    params:
        job=trust.job(trust.grid.replicates),


rule tables_calibration:
    """Uniformity of the ranks, coverage, bias and sensitivity."""
    input:
        batches=[
            expand(rules.batch_calibration.output, model=model, first=firsts)
            for model, firsts in trust.grid.batches.items()
        ],
        fits=headline_fits,
        results=trust.summarised(),
    localrule: True
