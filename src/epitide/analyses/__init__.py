"""Analyses of users' own data, on the same models, checks and report as the studies."""
