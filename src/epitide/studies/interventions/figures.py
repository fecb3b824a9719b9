"""Figures of the `interventions` study."""

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from epitide.models.nowcast import figures as nowcast_figures
from epitide.models.streams import figures as streams
from epitide.report import marks, theme
from epitide.report.drawing import showing
from epitide.tables import Tables

_NAMES = {
    "public_events": "Public events banned",
    "schools_universities": "Schools closed",
    "self_isolating_if_ill": "Self-isolation if ill",
    "social_distancing_encouraged": "Distancing encouraged",
    "first_intervention": "Any first measure",
    "events_up_to_100": "Events of up to 100",
    "mask_shoppingcenters": "Masks in shops",
    "contactrestriction_less_than_5": "Contacts limited to under 5",
    "general_behavioral_changes": "General change in behaviour",
    "closing_schools": "Schools closed",
    "restrict_gatherings": "Gatherings restricted",
    "r0": "R₀",
    "infections_xi": "Noise of infections, ξ",
    "cases_xi": "Noise of cases, ξ",
    "deaths_xi": "Noise of deaths, ξ",
    "icu_share": "Intensive-care share",
    "keep": "Keep all measures",
    "bavaria_onsets": "Onsets, Bavaria",
    "germany_hospitalisations": "Admissions, Germany",
    "hus2011": "HUS admissions, Germany",
}
UNITS = {
    "cases": "Daily cases",
    "deaths": "Daily deaths",
    "hospital": "Admissions in 7 days",
    "icu": "Occupied ICU beds",
    "wastewater": "Concentration",
}
_PUBLISHED = {
    "r0": "R₀",
    "regional_effect": "Country's own effect",
    "seed": "Daily seed infections",
    "effect": "Shared effect, α: the fall in log R",
}
_RATIOS = {
    "cases": "Cases per infection",
    "deaths": "Factor on the given IFR",
    "hospital": "Admissions per infection",
    "icu": "ICU days per infection",
}
_WEEKLY = {
    "cases": "Weekly cases",
    "deaths": "Weekly deaths",
    "hospital": "Beds",
    "icu": "ICU beds",
}
_TRIANGLES = {
    key: _NAMES[key].replace(", ", ",\n")
    for key in ("bavaria_onsets", "germany_hospitalisations", "hus2011")
}
FORECAST_MODELS = {"baseline": "No change", "plain": "The talk's model", "extended": "Extended"}
_NOWCAST_MODELS = {"baseline": "Chain ladder", "plain": "Plain nowcast", "extended": "Adaptive"}
_NOWCAST_DAY = -3  # from the cut-off
_LEAD_IN = pd.Timedelta(days=14)


def europe_countries(tables: Tables) -> Figure:
    table = tables["europe_curves"]
    parts = list(table.groupby("region"))
    figure, axes = theme.panels(len(parts), 3, 0.9, sharex=True)
    for (left, middle, right), (region, part) in zip(axes, parts, strict=True):
        theme.bands(left, part[part.quantity == "infections"])
        theme.row_label(left, str(region))
        theme.count_axis(left)
        marks.counts(middle, part[part.quantity == "deaths"], "")
        marks.reproduction(right, part[part.quantity == "r"], ylabel="")
        right.set_ylim(top=table.upper[table.quantity == "r"].max())
    for each, title in zip(axes[0], ("Daily infections", "Daily deaths", "R"), strict=True):
        each.set_title(title)
    theme.legend(figure)
    return figure


def europe_effects(tables: Tables) -> Figure:
    names = {"europe": "Sparse prior, as published", "europe-symmetric": "Symmetric prior"}
    return marks.reductions(tables["europe_effects"].replace(_NAMES | names), "fit")


def europe_published(tables: Tables) -> Figure:
    ours = tables["europe_published"].replace({"label": _NAMES})
    limits = ["median", "lower", "upper"]
    theirs = ours.assign(**{key: ours[f"published_{key}"] for key in limits})
    both = pd.concat([ours.assign(by="Ours"), theirs.assign(by="Published")])
    both = both[["parameter", "label", "by", *limits]]
    figure, (top, bottom) = theme.panels(2, 3, 2.7, sharey="row", height_ratios=[11, 6])
    for each in bottom:
        each.remove()
    panels = [*top, figure.add_subplot(top[0].get_gridspec()[1, :])]
    for each, (name, label) in zip(panels, _PUBLISHED.items(), strict=True):
        theme.forest(each, both[both.parameter == name], "label", "by")
        each.set_xlabel(label)
    theme.legend(figure)
    return figure


def bavaria_streams(tables: Tables) -> Figure:
    return streams.predictive(tables["bavaria_streams"], UNITS)


def bavaria_effects(tables: Tables) -> Figure:
    both = pd.concat([tables["bavaria_effects"], tables["extended_effects"]])
    names = {"bavaria": "The talk's model", "extended-bavaria": "Extended"}
    return marks.reductions(both.replace(_NAMES | names), "fit")


def extended_streams(tables: Tables) -> Figure:
    return streams.predictive(tables["extended_streams"], UNITS)


def extended_course(tables: Tables) -> Figure:
    curves, ratios = tables["extended_curves"], tables["extended_ratios"]
    figure, axes = theme.wrapped(2 + ratios.quantity.nunique(), 3, 2.0, sharex=True)
    marks.reproduction(axes[0], curves[curves.quantity == "r"])
    theme.bands(axes[1], curves[curves.quantity == "infections"], label=theme.BANDS)
    axes[1].set_ylabel("Daily infections")
    for each, (name, part) in zip(axes[2:], ratios.groupby("quantity", sort=False), strict=True):
        theme.bands(each, part)
        each.set_ylabel(_RATIOS[str(name)])
    for each in axes[1:]:
        theme.log_axis(each)
    theme.legend(figure)
    return figure


def countries_effects(tables: Tables) -> Figure:
    own = tables["countries_own_effects"]
    shared = tables["countries_effects"].assign(region="Shared mean", changed=True)
    both = pd.concat([shared, own]).replace(_NAMES)
    parts = list(both.groupby("measure", sort=False))
    figure, axes = theme.wrapped(len(parts), 3, 0.8 + 0.16 * both.region.nunique(), sharex=True)
    for each, (name, part) in zip(axes, parts, strict=True):
        theme.forest(each, part[part.changed], "region")
        theme.threshold(each, 0, vertical=True)
        theme.percent_axis(each, "x")
        each.set_title(theme.plain(name), fontsize=9)
    figure.supxlabel("Associated reduction in R", fontsize=9)
    theme.legend(figure)
    return figure


def countries_streams(tables: Tables) -> Figure:
    table = tables["countries_streams"]
    parts = list(table.groupby("region"))
    figure, axes = theme.panels(len(parts), table.quantity.nunique(), 1.0, sharex=True)
    for row, (region, part) in zip(axes, parts, strict=True):
        for each, (name, one) in zip(row, part.groupby("quantity", sort=False), strict=True):
            if (seen := one.observed.notna().cummax()).any():
                marks.counts(each, one[seen], "")
            else:
                each.set_yticks([])
            each.set_title(_WEEKLY[str(name)] * (region == parts[0][0]), fontsize=9)
        theme.row_label(row[0], str(region))
    theme.legend(figure)
    return figure


def held_out_forecasts(tables: Tables) -> Figure:
    return _held_out(tables["held_out_forecasts"], FORECAST_MODELS, UNITS)


def held_out_nowcasts(tables: Tables) -> Figure:
    table = tables["held_out_nowcasts"]
    return _held_out(table[table.horizon == _NOWCAST_DAY], _NOWCAST_MODELS, _TRIANGLES)


def _held_out(table: pd.DataFrame, models: dict[str, str], places: dict[str, str]) -> Figure:
    """A row for each place and a column for each model, with a band for each cut-off."""
    table = table[table.location.isin(places)].rename(columns={"target_end_date": "date"})
    if table.empty:
        return marks.nothing("This scale has no such backtest.")
    parts = list(table.groupby("location"))
    figure, axes = theme.panels(len(parts), len(models), 1.9, sharex="row", sharey="row")
    for row, (place, part) in zip(axes, parts, strict=True):
        for each, (model, title) in zip(row, models.items(), strict=True):
            own = part[part.model == model]
            for _, band in own.groupby("origin" if own.horizon.nunique() > 1 else "model"):
                theme.bands(each, band, label=theme.BANDS)
            size = 2.6 if len(own) < 100 else 1.0  # or they would hide the bands
            theme.points(each, own.date, own.observed, "Observed later", size)
            each.set_title(title * (place == parts[0][0]), fontsize=9)
        row[0].set_ylabel(places[str(place)])
        theme.log_axis(row[0])
        row[0].set_ylim(
            max(part.observed.min() / 3, 0.5),
            max(3 * part.observed.max(), part["median"].max()) + 1,
        )
    theme.legend(figure)
    return showing(figure, table)


def bavaria_correlation(tables: Tables) -> Figure:
    table = tables["bavaria_correlation"].replace(_NAMES)
    names = list(dict.fromkeys(table.measure))
    matrix = table.pivot(index="measure", columns="other", values="correlation").loc[names, names]
    matrix.index = [f"{theme.plain(name)} ({number})" for number, name in enumerate(names, 1)]
    matrix.columns = range(1, len(names) + 1)
    figure, ((axes,),) = theme.panels(height=2.6)
    sns.heatmap(
        matrix,
        mask=np.eye(len(names), dtype=bool),
        vmin=-1,
        vmax=1,
        cmap="vlag",
        annot=True,
        fmt=".2f",
        ax=axes,
        cbar_kws={"label": "Posterior correlation"},
    )
    return figure


def bavaria_reporting(tables: Tables) -> Figure:
    figure, ((left, right),) = theme.panels(1, 2, 2.4)
    theme.bands(left, tables["bavaria_curves"].query("quantity == 'infections'"), label=theme.BANDS)
    left.set_ylabel("Daily infections")
    theme.log_axis(left)
    for _, row in tables["bavaria_reporting"].iterrows():
        theme.bands(right, pd.DataFrame([row, row]).assign(date=[row.start_date, row.end_date]))
    right.set(ylabel="Share of infections reported", ylim=(0, 1))
    theme.percent_axis(right)
    theme.legend(figure)
    return figure


def bavaria_traces(tables: Tables) -> Figure:
    parts = list(tables["bavaria_traces"].replace(_NAMES).groupby("parameter", sort=False))
    figure, axes = theme.wrapped(len(parts), 3, 1.2, sharex=True)
    for each, (name, part) in zip(axes, parts, strict=True):
        each.plot(
            part.pivot(index="draw", columns="chain", values="value"), linewidth=0.4, alpha=0.8
        )
        each.set_title(theme.plain(name), fontsize=8)
    figure.supxlabel("Draw; one colour for each chain", fontsize=9)
    return figure


def forecasts(tables: Tables) -> Figure:
    parts = list(tables["forecasts"].groupby("quantity", sort=False))
    figure, axes = theme.wrapped(len(parts), 1, 2.2, sharex=True)
    for each, (name, part) in zip(axes, parts, strict=True):
        for _, one in part.groupby("cutoff"):
            theme.bands(each, one, label="Forecast: median, 50% and 95% bands")
            each.plot(
                one.date, one.no_change, color=theme.colour(1), linewidth=0.9, label="No change"
            )
        seen = tables["forecast_counts"]
        seen = seen[(seen.quantity == name) & ~seen.date.isin(part.date)]
        seen = seen[seen.date.between(part.date.min() - _LEAD_IN, part.date.max())]
        for counts in (seen, part):
            theme.points(each, counts.date, counts.observed)
        each.set_ylabel(UNITS[str(name)])
        theme.log_axis(each)
    theme.legend(figure)
    return figure


def scenarios(tables: Tables) -> Figure:
    return streams.scenarios(tables["extended_scenarios"].replace(_NAMES), UNITS)


def nowcasts(tables: Tables) -> Figure:
    return nowcast_figures.nowcasts(tables["nowcasts"].replace(_NAMES))


def pooled_effects(tables: Tables) -> Figure:
    return marks.reductions(tables["pooled_effects"].replace(_NAMES))


def outlook_streams(tables: Tables) -> Figure:
    return streams.predictive(tables["outlook_streams"], UNITS)
