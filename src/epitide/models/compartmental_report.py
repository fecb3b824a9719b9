"""What `epitide fit` reports of both compartmental families."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from epitide.checks.summaries import predictive, summarise
from epitide.report import marks, theme
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast
from epitide.tables import Tables


@dataclass(frozen=True)
class Names:
    """What a compartmental model calls its variables, and how often it counts."""

    counts: str
    transmission: str
    infections: str
    step: int
    unit: str
    target: str


def describe_compartments(
    contents: Contents, fit: xr.DataTree, horizon: int, model: Names
) -> list[Forecast]:
    contents.question = (
        f"How did transmission change, judging by the {model.counts}, and what follows?"
    )
    ahead = fit.posterior_predictive[model.counts].isel(date=slice(-horizon // model.step, None))
    contents.tables |= {
        "predictive": predictive(fit, model.counts),
        "forecast": summarise(ahead),
        "transmission": summarise(fit.posterior[model.transmission]),
        "rt": summarise(fit.posterior["effective_r"]),
        "infections": summarise(fit.posterior[model.infections]),
    }
    contents.draw(
        "predictive",
        partial(_counts, label=f"{model.unit} {model.counts}"),
        f"{marks.BANDS_CAPTION} The bands go on past the data as the forecast.",
        f"{model.unit} {model.counts} by group with bands.",
    )
    contents.draw(
        "transmission",
        partial(_transmission, unit=model.unit),
        "Transmission and infections by group, and effective R, forecast period included.",
        "Three panels over time.",
    )
    contents.caveats.append(
        "Immunity is taken not to wane, and the durations and contacts not to change."
    )
    ends = ahead.assign_coords(date=ahead.date + np.timedelta64(model.step - 1, "D"))
    return [
        Forecast(ends.sel(group=group, drop=True), model.target, str(group), model.step)
        for group in ends.group.to_numpy()
    ]


def _counts(tables: Tables, label: str) -> Figure:
    table = tables["predictive"]
    figure = marks.counts_by(table, "group", label)
    for axes, (_, part) in zip(figure.axes, table.groupby("group", sort=False), strict=True):
        highest = part[["observed", "median"]].max().max()
        axes.set_ylim(top=min(axes.get_ylim()[1], 3 * highest + 5))
    return figure


def _transmission(tables: Tables, unit: str) -> Figure:
    figure, ((left, middle, right),) = theme.panels(1, 3, 2.6)
    marks.overlaid(left, tables["transmission"], "group", "Transmission")
    marks.overlaid(middle, tables["infections"], "group", f"{unit} infections")
    theme.log_axis(middle)
    marks.reproduction(right, tables["rt"])
    theme.legend(figure)
    return figure
