"""This family's part of the report of `epitide fit`."""

from typing import Any

import xarray as xr

from epitide.checks.summaries import curves, summarise
from epitide.models.measures import JOINT_CAPTION, joint_reductions, reductions
from epitide.models.streams import figures, tables
from epitide.report import marks
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast


def describe(contents: Contents, fit: xr.DataTree, settings: Any) -> list[Forecast]:
    contents.question = (
        "How much lower was R while each measure was in force, and what follows if they stay or "
        "change?"
    )
    ahead = tables.projection(fit, settings.horizon)
    infections = tables.in_their_unit(fit, fit.posterior.to_dataset()[["infections"]])
    scenarios = {"no change": {}, **settings.scenarios}
    contents.tables |= {
        "predictive": tables.streams(fit),
        "rt": summarise(fit.posterior["r"]),
        **{str(name): summarise(draws) for name, draws in infections.items()},
        "forecast": curves(ahead, tuple(map(str, ahead))),
        "scenarios": tables.scenarios(fit, settings.horizon, scenarios),
        "effect_correlation": tables.effect_correlation(fit),
    }
    caption = "The reduction in R that goes with each measure."
    contents.show("effects", reductions(fit), caption)
    if len(joint := joint_reductions(fit)):
        contents.show("joint_effects", joint, JOINT_CAPTION)
        contents.warnings += [
            f"The data cannot tell apart the effects of {label}. Read their joint effect."
            for label in joint.measure
        ]
    contents.draw(
        "predictive",
        lambda made: figures.predictive(made["predictive"]),
        marks.BANDS_CAPTION,
        "Each stream with bands.",
    )
    contents.draw(
        "effects",
        lambda made: marks.reductions(made["effects"]),
        "Associations, not causes.",
        "An interval for each measure.",
    )
    contents.draw(
        "scenarios",
        lambda made: figures.scenarios(made["scenarios"]),
        "The first region's forecast with no change, and under each scenario.",
        "Projected bands by scenario.",
    )
    if "deaths" not in fit.constant_data and "relative" not in fit.constant_data:
        contents.caveats.append(
            "Without deaths, the number of infections rests on the prior of the share that is seen."
        )
    contents.caveats.append(
        "Measures come together and in response to the epidemic, so their effects are associations."
    )
    return [
        Forecast(draws.sel(region=region, drop=True), str(name), str(region))
        for name, draws in ahead.drop_vars(["r", *infections]).items()
        for region in ahead.region.to_numpy()
    ]
