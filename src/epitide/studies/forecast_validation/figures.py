"""The figures of the forecasts against the hubs."""

import pandas as pd
from matplotlib.figure import Figure

from epitide.analyses.backtest import panels
from epitide.report import marks, theme
from epitide.report.drawing import showing
from epitide.tables import Tables

_DRAWN = 3  # places of each hub


def league(tables: Tables) -> Figure:
    table = tables["league"]
    table = table[table.model != table.over]
    reference = "the ensemble" if table.over.str.contains("ensemble").all() else "no change"
    return _forests(table, "model", reference)


def ablation(tables: Tables) -> Figure:
    if (table := tables["ablation"]).empty:
        return marks.nothing("No variant was run.")
    return _forests(table[table.part == "all"].drop(columns="part"), "variant", "the default")


def forecasts(tables: Tables) -> Figure:
    hubs = [(hub, _largest(table)) for hub, table in tables["examples"].groupby("hub", sort=False)]
    rows = max(table.location.nunique() for _, table in hubs)
    figure, axes = theme.panels(rows, len(hubs), 2.1)
    for column, (hub, table) in zip(axes.T, hubs, strict=True):
        for each, (place, own) in zip(column, table.groupby("location"), strict=False):
            made = own.origin.notna()
            panels.fans(each, own[made], own[~made], f"{hub}, {place}")
            each.set_ylabel("Weekly counts")
    theme.legend(figure)
    return showing(figure, *(table for _, table in hubs))


def coverage(tables: Tables) -> Figure:
    hubs = list(tables["by_horizon"].groupby("hub", sort=False))
    figure, axes = theme.panels(len(hubs), 2, 2.6)
    for row, (hub, table) in zip(axes, hubs, strict=True):
        for each, level in zip(row, (50, 95), strict=True):
            panels.coverage(each, table, level, panels.ours_first(table.model))
        row[0].set_title(hub)
        panels.caution(row[1], table)
        row[1].legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7)
    return figure


def skill(tables: Tables) -> Figure:
    hubs, phases = list(tables["by_horizon"].groupby("hub", sort=False)), tables["by_phase"]
    figure, axes = theme.panels(len(hubs), 2, 2.6)
    for (left, right), (hub, table) in zip(axes, hubs, strict=True):
        models = panels.ours_first(table.model)
        panels.by_model(left, table, "horizon", "log_wis_ratio", models)
        panels.by_model(right, phases[phases.hub == hub], "phase", "log_wis_ratio", models)
        left.set(title=hub, ylabel="Log WIS ratio")
        panels.caution(right, table)
        right.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=7)
    return figure


def _largest(table: pd.DataFrame) -> pd.DataFrame:
    totals = table[table.origin.notna()].groupby("location")["observed"].sum()
    return table[table.location.isin(totals.nlargest(_DRAWN).index)]


def _forests(table: pd.DataFrame, label: str, reference: str) -> Figure:
    hubs, tall = list(table.groupby("hub", sort=False)), 0.42 if "part" in table else 0.25
    heights = [0.5 + tall * rows[label].nunique() for _, rows in hubs]
    figure, axes = theme.panels(
        len(hubs), 2, 0.5 + sum(heights) / len(hubs), sharey="row", height_ratios=heights
    )
    for row, (hub, rows) in zip(axes, hubs, strict=True):
        for each, score in zip(row, panels.SCORES, strict=True):
            panels.league(each, rows, score, reference, label)
        row[0].set_title(hub)
        panels.caution(row[1], rows[rows.part == "all"] if "part" in rows else rows)
    theme.legend(figure)
    return figure
