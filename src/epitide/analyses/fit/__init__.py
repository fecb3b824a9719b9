"""`epitide fit`: the model that an analysis.yaml describes."""
