"""Compile, sample, diagnose and store, for every model alike."""
