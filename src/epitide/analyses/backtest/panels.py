"""Panels of scored forecasts, for a backtest's report and for the study of the hubs."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from epitide.analyses.backtest.layout import OURS
from epitide.report import theme
from epitide.wording import counted

SCORES = {"wis": "WIS", "log_wis": "Log WIS"}


def fans(axes: Axes, scores: pd.DataFrame, observed: pd.DataFrame, title: str) -> None:
    """One place's forecasts over what happened. Neighbouring origins differ in colour."""
    for number, (_, rows) in enumerate(scores.groupby("origin")):
        dated = rows.assign(date=rows.target_end_date)
        if len(dated) == 1:  # a band needs a width
            dated = pd.concat(
                [dated.assign(date=dated.date + pd.Timedelta(days=k)) for k in (-2, 2)]
            )
        theme.bands(
            axes, dated, color=theme.colour(number % 2), label=None if number else theme.BANDS
        )
    first, last = scores.origin.min() - pd.Timedelta(days=42), scores.target_end_date.max()
    shown = observed[observed.target_end_date.between(first, last)]
    theme.points(axes, shown.target_end_date, shown.observed, size=2.2)
    highest = max(1.5 * shown.observed.max(), 1.1 * scores["median"].max(), 1)
    axes.set_ylim(top=min(axes.get_ylim()[1], highest))
    axes.set_title(title)
    theme.count_axis(axes)


def league(
    axes: Axes, table: pd.DataFrame, score: str, reference: str, label: str = "model"
) -> None:
    """Each model's ratio to the `reference`, with its interval; split by any column `part`."""
    names = {f"{score}_ratio": "median", f"{score}_lower": "lower", f"{score}_upper": "upper"}
    theme.forest(axes, table.rename(columns=names), label, "part" if "part" in table else None)
    axes.set_yticklabels(dict.fromkeys(table[label]))  # as the teams spell them
    theme.threshold(axes, vertical=True)
    axes.set_xlabel(f"{SCORES[score]} over that of {reference}")


def caution(axes: Axes, table: pd.DataFrame) -> None:
    """Say how many of the forecasts in a table of mean scores come from unconverged fits."""
    if number := int(table.unconverged.sum()):
        words = f"{counted(number, 'forecast')} not converged"
        axes.set_title(words, loc="right", color=theme.ALARM, fontsize=8, fontweight="normal")


def ours_first(models: pd.Series) -> list[str]:
    return sorted(set(models), key=lambda name: (name != OURS, name))


def by_model(axes: Axes, table: pd.DataFrame, x: str, y: str, models: list[str]) -> None:
    """A line for each of the `models`, whose place in that list gives its colour."""
    for index, model in enumerate(models):
        if len(rows := table[table.model == model]):
            style: dict[str, Any] = {
                "color": theme.colour(index),
                "lw": 1.8 if model == OURS else 1,
                "ms": 3.5,
            }
            line = theme.marker(index) + "-"
            axes.plot(rows[x], rows[y], line, label=model, zorder=3 - (model != OURS), **style)
    if x == "origin":
        theme.date_axis(axes)
    elif x == "horizon":
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.set_xlabel(theme.plain(x))


def coverage(axes: Axes, table: pd.DataFrame, level: int, models: list[str]) -> None:
    by_model(axes, table, "horizon", f"coverage_{level}", models)
    theme.threshold(axes, level / 100)
    theme.percent_axis(axes)
    axes.set_ylabel(f"Within the {level}% interval")
