"""This family's part of the report of `epitide fit`."""

from typing import Any

import xarray as xr

from epitide.models.compartmental_report import Names, describe_compartments
from epitide.models.seeiir import tables
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast

_NAMES = Names("deaths", "beta", "infections", 1, "Daily", "day inc death")


def describe(contents: Contents, fit: xr.DataTree, settings: Any) -> list[Forecast]:
    caption = "The contact matrix. A shift beyond 2 prior sds is a conflict."
    contents.show("contact_shifts", tables.contacts(fit), caption)
    return describe_compartments(contents, fit, settings.horizon, _NAMES)
