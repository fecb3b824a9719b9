"""Daily cases in Switzerland, and the reproduction numbers that ETH Zurich published."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from epitide.datasets.prepare import Files, Values
from epitide.tables import Tables

_CASES = {"datum": "date", "entries": "count"}
_ETH = {
    "date": "date",
    "median_R_mean": "median",
    "median_R_lowHPD": "lower",
    "median_R_highHPD": "upper",
}


def prepare(files: Files, values: Values) -> Tables:
    cases = _national(files["switzerland_cases"], _CASES)
    return {
        "cases": cases[cases["date"] <= pd.Timestamp(values["last_day"])].astype({"count": int}),
        "eth": _national(files["switzerland_eth"], _ETH),
    }


def _national(path: Path, names: Mapping[str, str]) -> pd.DataFrame:
    """The days that have any value for the whole country, without Liechtenstein."""
    rows = pd.read_csv(path, usecols=["geoRegion", *names], index_col="geoRegion")
    days = rows.loc["CH", list(names)].rename(columns=names).set_index("date").dropna(how="all")
    return days.set_axis(pd.to_datetime(days.index)).reset_index()
