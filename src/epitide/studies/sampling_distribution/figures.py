"""Figures of the `sampling_distribution` study."""

import numpy as np
from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.tables import Tables


def posterior_predictive(tables: Tables) -> Figure:
    return marks.cases_and_serology(
        tables["cases"], tables["removed_share"], tables["serosurveys"], "fit"
    )


def leave_one_out(tables: Tables) -> Figure:
    figure, ((left, right),) = theme.panels(1, 2, 2.8)
    for index, (name, part) in enumerate(tables["pointwise"].groupby("fit", sort=False)):
        pit, color = np.sort(part.loo_pit), theme.colour(index)
        left.step(
            [0, *pit, 1],
            [0, *np.arange(1, len(pit) + 1) / len(pit), 1],
            where="post",
            color=color,
            label=name,
        )
        right.plot(part.date, part.pareto_k.clip(upper=3), "o", color=color, markersize=3)
    theme.truth(left, [0, 1], [0, 1], "Calibrated")
    left.set(xlabel="LOO-PIT", ylabel="Share of weeks below", title="Calibration")
    theme.threshold(right, 0.7)
    theme.date_axis(right)
    right.set(ylabel="Pareto k, capped at 3", title="Reliability of LOO")
    theme.legend(figure)
    return figure


def prior_predictive(tables: Tables) -> Figure:
    figure, ((axes,),) = theme.panels(height=3)
    table = tables["prior_predictive"]
    for column in table.filter(like="example"):
        axes.plot(
            table.date, table[column], color=theme.COLOURS[-1], linewidth=0.6, label="Single draws"
        )
    marks.counts(axes, table, "Weekly cases")
    theme.log_axis(axes, zero=True)
    theme.legend(figure)
    return figure
