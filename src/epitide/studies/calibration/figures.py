"""Figures of the `calibration` study."""

import pandas as pd
from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.report.calibration import ecdf_differences as ecdf_differences
from epitide.tables import Tables


def coverage(tables: Tables) -> Figure:
    table = tables["coverage"]
    if table.empty:
        return marks.nothing("No model was calibrated.")
    models = list(dict.fromkeys(table.model))
    figure, (axes,) = theme.panels(1, 3, 1 + 0.25 * len(models), sharey=True, sharex=True)
    for each, (level, part) in zip(axes, table.groupby("level"), strict=True):
        rows = part.model.map(models.index)
        each.plot(part.coverage, rows, "|", color=theme.colour(0), alpha=0.5, label="One quantity")
        means = part.groupby(rows).coverage.mean()
        theme.points(each, means, means.index, "Mean", 4.5)
        theme.threshold(each, level, vertical=True)
        each.set(title=f"{level:.0%} intervals", xlim=(0, 1.03), xticks=[0, 0.5, 1])
        theme.percent_axis(each, "x")
    axes[1].set_xlabel("Replicates whose interval holds the truth")
    axes[0].set_yticks(range(len(models)), map(theme.plain, models))
    axes[0].set_ylim(len(models) - 0.5, -0.5)
    theme.legend(figure)
    return figure


def fixed_truth(tables: Tables) -> Figure:
    rho = tables["fixed_truth"].query("model == 'table_s6' and quantity.str.startswith('rho')")
    if rho.empty:
        return marks.nothing("Table S6 was not simulated.")
    dates = pd.to_datetime(rho.quantity.str[4:14])
    figure, ((left, middle, right),) = theme.panels(1, 3, 2.3)
    errors = {"lower": rho.bias - 2 * rho.bias_error, "upper": rho.bias + 2 * rho.bias_error}
    theme.bands(left, pd.DataFrame({"date": dates, "median": rho.bias, **errors}))
    theme.threshold(left, 0)
    left.set_ylabel("Bias of ρ, ± 2 standard errors")
    theme.bands(middle, pd.DataFrame({"date": dates, "median": rho.rmse}))
    middle.set(ylabel="RMSE of ρ", ylim=(0, None))
    theme.bands(right, pd.DataFrame({"date": dates, "median": rho.coverage}))
    theme.threshold(right, 0.95)
    right.set(
        ylabel="Coverage of its 95% interval", ylim=(min(0.7, rho.coverage.min() - 0.03), 1.01)
    )
    theme.percent_axis(right)
    return figure
