"""Simulated data sets with the tables and columns of the real ones.

They stand in when nothing can be downloaded, and are the designs on which calibration simulates.
Their numbers are made up, at plausible sizes, and say nothing about the places they are named for.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from epitide.datasets.simulated import daily, streams, weekly
from epitide.fingerprint import seed_for
from epitide.tables import Tables

_MAKERS = {
    "geneva": weekly.geneva,
    "simulated_unstratified": weekly.table_s6,
    "simulated_stratified": weekly.table_s6,
    "greece": daily.deaths_by_age,
    "england": daily.deaths_by_age,
    "austria": daily.deaths_by_age,
    "switzerland": daily.national_cases,
    "europe": daily.deaths_by_country,
    "bavaria_onsets": daily.onset_triangle,
    "germany_hospitalisations": daily.hospital_triangle,
    "bavaria": streams.one_region,
    "europe_npi": streams.many_regions,
    "simulated_streams": streams.with_outlook,
}


def stand_in(name: str, values: Mapping[str, Any]) -> Tables:
    """The same tables on every call. `values` are the data set's own in the config."""
    return _MAKERS[name](values, np.random.default_rng(seed_for(0, name)))
