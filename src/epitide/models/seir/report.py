"""This family's part of the report of `epitide fit`."""

from typing import Any

import xarray as xr

from epitide.models.compartmental_report import Names, describe_compartments
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast

_NAMES = Names("cases", "rho", "incidence", 7, "Weekly", "wk inc case")


def describe(contents: Contents, fit: xr.DataTree, settings: Any) -> list[Forecast]:
    if "survey" not in fit.constant_data.dims:
        contents.caveats.append(
            "With no serosurvey, ascertainment and so the number infected rest mostly on the prior."
        )
    return describe_compartments(contents, fit, settings.horizon, _NAMES)
