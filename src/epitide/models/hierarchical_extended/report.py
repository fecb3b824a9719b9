"""This family's part of the report of `epitide fit`: the paper's model's, and what it adds."""

from typing import Any

import xarray as xr

from epitide.models.hierarchical_extended import tables
from epitide.models.streams import report as papers
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast


def describe(contents: Contents, fit: xr.DataTree, settings: Any) -> list[Forecast]:
    forecasts = papers.describe(contents, fit, settings)
    contents.tables["ratios"] = tables.ratios(fit)
    if "regional_effect" in fit.posterior:
        caption = "The reduction in R that goes with each measure, in each region."
        contents.show("regional_effects", tables.regional_reductions(fit), caption)
    if len(factors := tables.other_factors(fit)):
        caption = "The factor on R for a unit of each covariate, and from trough to peak of season."
        contents.show("other_factors", factors, caption)
    if settings.model.streams.deaths:
        contents.caveats.append(
            "Each stream's ratio to infections drifts, so infections rest on the fatality ratio "
            "being right on average."
        )
    if settings.model.weekly:
        contents.caveats.append("Daily counts are fitted and forecast as sums of 7 days.")
    return forecasts
