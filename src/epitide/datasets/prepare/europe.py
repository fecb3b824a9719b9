"""The inputs and published estimates of Flaxman et al. (2020) for eleven countries."""

from pathlib import Path

import pandas as pd

from epitide.datasets.prepare import Files, Values
from epitide.datasets.prepare.r_files import read_rds
from epitide.tables import Tables

_NEVER = pd.Timestamp("2090-01-01")  # upstream postpones the measures that were not taken


def prepare(files: Files, values: Values) -> Tables:
    return {
        "daily": _daily(files["europe_daily"]),
        "measures": _measures(files["europe_measures"]),
        "population": _population(files["europe_population"]),
        "serial_interval": _serial_interval(files["europe_serial_interval"]),
        "published": _published(values["published"]),
    }


def _daily(path: Path) -> pd.DataFrame:
    daily = _by_region(path).rename(columns={"daterep": "date"})
    return daily.astype({"cases": int, "deaths": int}).reset_index()


def _measures(path: Path) -> pd.DataFrame:
    starts = _by_region(path).rename_axis(columns="measure").stack()
    return starts.where(starts < _NEVER).reset_index(name="date")


def _population(path: Path) -> pd.DataFrame:
    countries = _by_region(path).rename(columns={"popt": "population"})
    return countries[["population", "ifr"]].astype({"population": int}).reset_index()


def _serial_interval(path: Path) -> pd.DataFrame:
    return read_rds(path).rename(columns={"X": "day", "fit": "probability"}).astype({"day": int})


def _published(quantiles: Values) -> pd.DataFrame:
    """A parameter's entry is its three quantiles, or maps countries or measures to theirs."""
    rows = [
        (parameter, index, *estimate)
        for parameter, entry in quantiles.items()
        for index, estimate in (entry.items() if isinstance(entry, dict) else [(None, entry)])
    ]
    return pd.DataFrame(rows, columns=["parameter", "index", "median", "lower", "upper"])


def _by_region(path: Path) -> pd.DataFrame:
    table = read_rds(path).rename(columns=str.lower)
    regions = table.pop("country").astype(str).str.replace("_", " ").rename("region")
    return table.set_index(regions).sort_index(kind="stable")
