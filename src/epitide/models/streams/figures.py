"""Figures of the hierarchical model, for the study and for users' own data."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from epitide.report import marks, theme

LABELS = {
    "relative_infections": "Infections, over their past mean",
    "r": "R",
    "infections": "Daily infections",
    "cases": "Cases",
    "deaths": "Deaths",
    "hospital": "Hospital",
    "icu": "Intensive care",
    "wastewater": "Wastewater",
}


def predictive(table: pd.DataFrame, units: Mapping[str, str] | None = None) -> Figure:
    regions = ", " + table.region.astype(str) if table.region.nunique() > 1 else ""
    named = table.assign(panel=table.quantity.map(LABELS) + regions)
    figure = marks.counts_by(named, "panel", "", 2 if named.panel.nunique() == 4 else 3)
    for axes, name in zip(figure.axes, named.drop_duplicates("panel").quantity, strict=True):
        axes.set_ylabel((units or {}).get(name, ""))
    return figure


def scenarios(table: pd.DataFrame, units: Mapping[str, str] | None = None) -> Figure:
    """A row for each scenario: the first region's infections and up to two streams."""
    table = table[table.region == table.region.iloc[0]]
    order = (
        "infections",
        "relative_infections",
        "hospital",
        "icu",
        "cases",
        "deaths",
        "wastewater",
    )
    shown = [name for name in order if name in set(table.quantity)][:3]
    figure, axes = theme.panels(
        table.scenario.nunique(), len(shown), 1.4, sharex=True, sharey="col"
    )
    for column, name in zip(axes.T, shown, strict=True):
        parts = list(table[table.quantity == name].groupby("scenario", sort=False))
        reference, first = parts[0]
        for each, (scenario, part) in zip(column, parts, strict=True):
            theme.bands(each, part, label=theme.BANDS)
            if scenario != reference:
                label = f"Median under “{theme.plain(reference)}”"
                theme.truth(each, first.date, first["median"], label)
            if name == shown[0]:
                theme.row_label(each, theme.plain(scenario))
        column[0].set_title((units or {}).get(name, LABELS[name]))
        theme.log_axis(column[0])
    theme.legend(figure)
    return figure
