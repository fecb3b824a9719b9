"""The figures of `epitide backtest`."""

import numpy as np
from matplotlib.figure import Figure

from epitide.analyses.backtest import panels
from epitide.report import theme
from epitide.tables import Tables


def forecasts(tables: Tables) -> Figure:
    places, observed = list(tables["drawn"].groupby("location")), tables["observed"]
    figure, axes = theme.wrapped(len(places), 2, 2.2)
    for each, (name, rows) in zip(axes, places, strict=True):
        panels.fans(each, rows, observed[observed.location == name], str(name) * (name != "all"))
        each.set_ylabel("Counts")
    theme.legend(figure)
    return figure


def skill(tables: Tables) -> Figure:
    summary = tables["summary"].sort_values("log_wis_ratio")
    models = panels.ours_first(summary.model)
    figure = Figure(figsize=(theme.WIDTH, 7.4 + 0.22 * len(models)), layout="constrained")
    grid = figure.add_gridspec(2, 1, height_ratios=[0.8 + 0.22 * len(models), 6])
    league = np.asarray(grid[0].subgridspec(1, 2).subplots(sharey=True))
    rest = np.asarray(grid[1].subgridspec(3, 2).subplots())
    for column, (score, label) in enumerate(panels.SCORES.items()):
        panels.league(league[column], summary, score, "no change")
        for axes, name, x in zip(
            rest[:2, column], ("by_horizon", "by_date"), ("horizon", "origin"), strict=True
        ):
            panels.by_model(axes, tables[name], x, f"{score}_ratio", models)
            axes.set_ylabel(f"{label} ratio")
        panels.coverage(rest[2, column], tables["by_horizon"], (50, 95)[column], models)
    panels.caution(league[1], summary)
    figure.legend(*rest[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
