"""Simulators in NumPy and SciPy that share no dynamics with the fitted models."""
