"""The benchmark's grid as an interactive chart."""

from typing import Any

import altair as alt
import pandas as pd

from epitide.report import charts, theme
from epitide.tables import Tables

_MEASURES = {"rmse": "RMSE of ρ", "width": "Width of ρ's 95% interval", "coverage": "Coverage of ρ"}
_AXES = ("process", "solver", "tolerance")
_TOLD = ["ess_per_second", *_MEASURES, "rhat_max"]


def grid(tables: Tables) -> dict[str, Any]:
    cells = tables["cells"].dropna(subset=["ess_per_second", "rmse"])
    cells = cells.assign(
        process=cells.process.map(theme.plain),
        tolerance=cells.tolerance.map(
            lambda each: "fixed steps" if pd.isna(each) else f"{each:.0e}"
        ),
    )
    menus, chosen = [], []
    for axis in _AXES:
        cells[f"{axis}_index"], entries = pd.factorize(cells[axis])
        menus.append(menu := charts.menu(axis.capitalize(), list(entries), "all"))
        chosen.append(f"({menu.name} == {charts.ALL} || datum.{axis}_index == {menu.name})")
    measure = charts.menu("Measure", list(_MEASURES.values()))
    values = ", ".join(f"datum.{name}" for name in _MEASURES)
    base = (
        alt.Chart(alt.NamedData("cells"))
        .transform_calculate(value=f"[{values}][{measure.name}]")
        .encode(
            alt.X("ess_per_second:Q", title="Effective samples a second")
            .scale(type="log")
            .axis(format="~g", tickCount=4),
            alt.Y("value:Q", title="The chosen measure"),
        )
    )
    palette = alt.Scale(domain=list(cells.process.unique()), range=theme.COLOURS)
    doubtful = alt.datum.status != "converged"
    picked = (
        base.transform_filter(" && ".join(chosen))
        .mark_point(size=90, opacity=1)
        .encode(
            alt.Stroke("process:N", scale=palette).legend(columns=2),
            alt.Fill("process:N", scale=palette).legend(columns=2),
            alt.Shape("solver:N").legend(orient="top", columns=3, symbolStrokeColor=theme.INK),
            fillOpacity=alt.condition(doubtful, alt.value(0), alt.value(0.8)),
            tooltip=[
                *(f"{name}:N" for name in ("fit", *_AXES, "status")),
                *(f"{name}:Q" for name in _TOLD),
            ],
        )
    )
    chart = alt.layer(base.mark_circle(color="#ccc", aria=False), picked)
    shown = ["fit", "status", *_AXES, *(f"{axis}_index" for axis in _AXES), *_TOLD]
    return charts.finished(
        chart.add_params(*menus, measure),
        {"cells": charts.records(cells[shown])},
    )
