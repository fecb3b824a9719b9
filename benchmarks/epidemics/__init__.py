"""Simulated surveillance counts with known truths, which the benchmarks and the tests share."""
