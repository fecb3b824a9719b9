"""The model families. Each is a package, found by its name, with these modules:

settings      its specification, a `Family` named like the package
data          `TABLES`, their columns, and `assemble(tables, spec, view)`: validated arrays
model         `build(data, spec)`: the priors and the likelihood, as a `pm.Model`
start         starting guesses and changes of coordinates, which never alter the posterior
derived       optional: quantities that follow from the draws
simulate      `draw` and `observe`: the same model in NumPy, for calibration
tables        optional, with `figures`: what studies and analyses show of a fit
report        optional, with `plausibility`: its part of `epitide fit`
innovations   optional: how far its noise is from independent, which `epitide fit` judges too
"""
