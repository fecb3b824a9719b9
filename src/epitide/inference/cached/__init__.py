"""Epitide's own compiler: an optimisation of nutpie's, built on internals that may change."""
