"""What the two compilations of Rehms and colleagues share: count streams, measures and delays."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epitide.datasets.prepare import Files, Values
from epitide.tables import Tables

type Names = Mapping[str, str]  # upstream's column -> ours

_COVARIATES = {
    "rho_period": "reporting_period",
    "ifr_t_m": "ifr",
    "alpha": "share_alpha",
    "delta": "share_delta",
    "first_vaccination": "first_vaccination",
    "second_vaccination": "second_vaccination",
}
_NEGLIGIBLE_WEIGHT = 1e-12
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

# For each source, the distribution and weekday that each of its columns holds.
_DELAYS = {
    "generation_time": {"serial_interval": ("generation_time", "all")},
    "incubation": {"incubation_period": ("incubation", "all")},
    "onset_to_report": {day: ("onset_to_report", day.lower()) for day in _WEEKDAYS},
    "onset_to_death": {day: ("onset_to_death", day.lower()) for day in _WEEKDAYS},
    "onset_to_occupancy": {
        "wards": ("ward_occupancy", "all"),
        "imc": ("intermediate_care_occupancy", "all"),
        "icu": ("icu_occupancy", "all"),
    },
    "onset_to_admission": {"symptoms_to_hospital": ("onset_to_admission", "all")},
}


def regions(
    files: Files, values: Values, *, daily: pd.DataFrame, streams: Names, measures: Names
) -> Tables:
    """The tables of the regions in `daily`, which is upstream's table with our region names."""
    daily = daily.rename(columns={"country": "region"}).set_index(["region", "date"]).sort_index()
    counts = _select(daily, streams).rename_axis(columns="stream").stack().dropna()
    return {
        "counts": counts.astype(int).reset_index(name="count"),
        "covariates": _select(daily, {**_COVARIATES, **measures}).reset_index(),
        "population": pd.DataFrame(values["population"].items(), columns=["region", "population"]),
        "delays": _delays(files),
    }


def _select(table: pd.DataFrame, names: Names) -> pd.DataFrame:
    return table[list(names)].rename(columns=names)


def _delays(files: Files) -> pd.DataFrame:
    tables = {source: pd.read_csv(files[source]) for source in _DELAYS if source in files}
    weights = {
        label: _without_tail(table[column])
        for source, table in tables.items()
        for column, label in _DELAYS[source].items()
    }
    return pd.concat(weights, names=["distribution", "weekday", "day"]).reset_index(name="weight")


def _without_tail(weights: pd.Series) -> pd.Series:
    return weights.iloc[: np.flatnonzero(weights > _NEGLIGIBLE_WEIGHT)[-1] + 1]
