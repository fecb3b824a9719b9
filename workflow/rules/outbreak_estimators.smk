# What do an outbreak's final size and its early growth say about R0? (Britton 2024)
# Its estimators are formulas and quick simulations, so nothing is sampled.
# Its settings are in config/studies/outbreak_estimators.yaml.

outbreaks = STUDIES["outbreak_estimators"]


use rule tables as tables_outbreak_estimators with:
    """The lecture's exercises, R0 by country, tracing biases and the effects of prevention."""
    input:
        data=outbreaks.data,
    output:
        findings(outbreaks),
    log:
        outbreaks.logs / "tables.log",
    localrule: True
    params:
        job=lambda wildcards: outbreaks.tables_job(),
