"""Constant within a step, with a logarithm that is a Gaussian random walk."""
