"""Compile, sample, diagnose and store any PyMC model. Nothing here knows a family."""
