"""Simulated data sets with the tables and columns of the real ones.

They stand in when nothing can be downloaded, and are the designs on which calibration simulates.
Their numbers are made up, at plausible sizes, and say nothing about the places they are named for.
"""

from importlib import import_module

import numpy as np

from epitide.datasets.settings import DataSet
from epitide.errors import InputError
from epitide.fingerprint import seed_for
from epitide.tables import Tables


def simulated_tables(name: str, entry: DataSet) -> Tables:
    """By the function that the data set's entry names. Every call gives the same tables."""
    if not entry.simulator:
        raise InputError(f"config/datasets.yaml, {name}: it has no `simulator`. Name one.")
    module, function = entry.simulator.split(".")
    simulate = getattr(import_module(f"{__name__}.{module}"), function)
    return simulate(entry.values, np.random.default_rng(seed_for(0, name)))
