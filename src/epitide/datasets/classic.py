"""The real outbreaks that ship with Epitide. Credits are in examples/README.md."""

from pathlib import Path

import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError, nearest
from epitide.tables import read_table

OUTBREAKS = {
    "flu1918": "Influenza, Baltimore 1918",
    "flu2009": "Influenza, Pennsylvania 2009",
    "sars2003": "SARS, Hong Kong 2003",
    "measles1861": "Measles, Hagelloch 1861",
    "smallpox1972": "Smallpox, Kosovo 1972",
}

_FOLDER = Path(__file__).with_name("examples")


def example_path(name: str) -> Path:
    """The path of a shipped CSV file, such as "flu1918" or "flu1918_serial_interval"."""
    paths = {path.stem: path for path in sorted(_FOLDER.glob("*.csv"))}
    if name not in paths:
        raise InputError(f"There is no example '{name}'. {nearest(name, paths)}")
    return paths[name]


def outbreak(name: str) -> tuple[pd.DataFrame, Array]:
    """An outbreak's `date` and `cases`, and its serial interval indexed by lag."""
    if name not in OUTBREAKS:
        raise InputError(f"There is no outbreak '{name}'. {nearest(name, OUTBREAKS)}")
    serial_interval = read_table(example_path(f"{name}_serial_interval"))
    return read_table(example_path(name)), serial_interval["probability"].to_numpy()


def hus_triangle() -> pd.DataFrame:
    """The `count` of Germany's 2011 HUS cases by `event_date` (admission) and `report_date`."""
    return read_table(example_path("hus2011_triangle"))
