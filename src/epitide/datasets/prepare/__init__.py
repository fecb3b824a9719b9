"""Upstream files, turned into each data set's tidy tables. docs/data.md lists the columns."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epitide.errors import InputError, nearest

if TYPE_CHECKING:
    from epitide.tables import Tables

type Files = Mapping[str, Path]
type Values = Mapping[str, Any]

# The module of this package whose `prepare(files, values)` makes each data set.
PREPARERS = {
    "geneva": "geneva",
    "simulated_unstratified": "simulated_unstratified",
    "simulated_stratified": "simulated_stratified",
    "greece": "greece",
    "england": "england",
    "austria": "austria",
    "switzerland": "switzerland",
    "europe": "europe",
    "europe_npi": "europe_npi",
    "bavaria": "bavaria",
    "bavaria_onsets": "bavaria_onsets",
    "germany_hospitalisations": "germany_hospitalisations",
    "hus2011": "hus2011",
}


def prepare(name: str, files: Files, values: Values) -> "Tables":
    """The tables of a data set, from its files by source name and its `values` in the config."""
    if name not in PREPARERS:
        raise InputError(f"There is no data set '{name}'. {nearest(name, PREPARERS)}")
    return import_module(f"{__name__}.{PREPARERS[name]}").prepare(files, values)
