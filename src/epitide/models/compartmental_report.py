"""Each model family's own tables and figures. Each function returns the family's forecasts."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from epitide.analyses.fit.settings import MAIN, Analysis
from epitide.checks.summaries import curves, predictive, summarise
from epitide.models.hierarchical import figures as streams
from epitide.models.hierarchical import tables as stream_tables
from epitide.models.seeiir import tables as seeiir_tables
from epitide.report import marks, theme
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast
from epitide.tables import Tables

_BANDS = (
    "Counts over their predictive bands. Many points outside mean that the model misses something."
)


@dataclass(frozen=True)
class _Compartmental:
    """What a compartmental model calls its variables, and how often it counts."""

    counts: str
    transmission: str
    infections: str
    step: int
    unit: str
    target: str


_SEIR = _Compartmental("cases", "rho", "incidence", 7, "Weekly", "wk inc case")
_SEEIIR = _Compartmental("deaths", "beta", "infections", 1, "Daily", "day inc death")


def _seir(contents: Contents, fit: xr.DataTree, settings: Analysis) -> list[Forecast]:
    if "survey" not in fit.constant_data.dims:
        contents.caveats.append(
            "With no serosurvey, ascertainment and so the number infected rest mostly on the prior."
        )
    return _compartments(contents, fit, settings.horizon, _SEIR)


def _seeiir(contents: Contents, fit: xr.DataTree, settings: Analysis) -> list[Forecast]:
    caption = "The contact matrix. A shift beyond 2 prior sds is a conflict."
    contents.show("contact_shifts", seeiir_tables.contacts(fit), caption)
    return _compartments(contents, fit, settings.horizon, _SEEIIR)


def _compartments(
    contents: Contents, fit: xr.DataTree, horizon: int, model: _Compartmental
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
        f"{_BANDS} The bands go on past the data as the forecast.",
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
        highest = max(part.observed.max(), part["median"].max())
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


def _hierarchical(contents: Contents, fit: xr.DataTree, settings: Analysis) -> list[Forecast]:
    contents.question = (
        "How much lower was R while each measure was in force, and what follows if they stay or "
        "change?"
    )
    ahead = stream_tables.projection(fit, settings.horizon)
    scenarios = {"no change": {}, **settings.scenarios}
    contents.tables |= {
        "predictive": stream_tables.streams(fit),
        "rt": summarise(fit.posterior["r"]),
        "infections": summarise(fit.posterior["infections"]),
        "forecast": curves(ahead, tuple(map(str, ahead))),
        "scenarios": stream_tables.scenarios(fit, settings.horizon, scenarios),
        "effect_correlation": stream_tables.effect_correlation(fit),
    }
    caption = "The reduction in R that goes with each measure."
    contents.show("effects", stream_tables.reductions(fit), caption)
    contents.draw(
        "predictive",
        lambda tables: streams.predictive(tables["predictive"]),
        _BANDS,
        "Each stream with bands.",
    )
    contents.draw(
        "effects",
        lambda tables: streams.reductions(tables["effects"]),
        "Associations, not causes.",
        "An interval for each measure.",
    )
    contents.draw(
        "scenarios",
        lambda tables: streams.scenarios(tables["scenarios"]),
        "The first region's forecast with no change, and under each scenario.",
        "Projected bands by scenario.",
    )
    contents.caveats.append(
        "Measures come together and in response to the epidemic, so their effects are associations."
    )
    return [
        Forecast(draws.sel(region=region, drop=True), str(name), str(region))
        for name, draws in ahead.drop_vars(["r", "infections"]).items()
        for region in ahead.region.to_numpy()
    ]


def _nowcast(contents: Contents, fit: xr.DataTree, settings: Analysis) -> list[Forecast]:
    contents.question = "How many events have already happened, counting those not yet reported?"
    table = stream_tables.nowcast(fit)
    contents.tables |= {
        "nowcast": table,
        "predictive": predictive(fit, "reports").assign(quantity="reports"),
    }
    incomplete = table.tail(fit.constant_data.sizes["delay"] - 1)
    contents.show("forecast", incomplete, "What each incomplete day's count will come to.")
    contents.draw(
        "nowcast",
        lambda tables: streams.nowcasts(tables["nowcast"].assign(fit=MAIN), len(table)),
        "Events by the day they happened: reported so far, and expected once reports are complete.",
        "A band above incomplete bars.",
    )
    contents.caveats.append(
        "Events with no date, or reported later than longest_delay, are left out. An event "
        "dated after its report counts as having no delay."
    )
    return [Forecast(stream_tables.eventual_counts(fit), "events", "all")]


REPORTS = {"seir": _seir, "seeiir": _seeiir, "hierarchical": _hierarchical, "nowcast": _nowcast}
