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
    contents.show("beta_cap", tables.capped(fit), tables.CAP_CAPTION)
    if not settings.model.ifr_sd:
        contents.caveats.append(
            "The fatality ratios set the level of infections and are taken as known, so the "
            "intervals of infections are too narrow. Set model.ifr_sd to allow for their error."
        )
    return describe_compartments(contents, fit, settings.horizon, _NAMES)
