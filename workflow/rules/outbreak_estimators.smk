# What do an outbreak's final size and its early growth say about R0? (Britton 2024)
# Its estimators are formulas and quick simulations, so nothing is sampled.
# Its settings are in config/studies/outbreak_estimators.yaml.

outbreaks = STUDIES["outbreak_estimators"]


rule tables_outbreak_estimators:
    """The lecture's exercises, R0 by country, tracing biases and the effects of prevention."""
    input:
        results=outbreaks.summarised(),
    localrule: True
