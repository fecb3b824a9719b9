"""Simulators in NumPy that check the formulas of `epitide.estimators`."""
