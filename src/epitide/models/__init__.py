"""Priors and likelihoods: each family is a function from data and a specification to a model."""
