"""Figures of the `renewal` study."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.report.drawing import showing
from epitide.tables import Tables

_LABELS = {
    "r": "R",
    "infections": "Daily infections",
    "smoothed": "Smoothed daily cases",
}
_NAMES = {
    "exact": "Exact sampler",
    "huisman": "Huisman et al.",
    "nuts": "NUTS",
    "nuts-raw": "NUTS, raw counts",
    "exact-loess": "Exact, LOESS",
    "exact-low_counts": "Exact sampler",
    "nuts-low_counts": "NUTS",
    "exact_unsmoothed": "Exact, no smoothing",
    "huisman_unpadded": "Huisman et al., no padding",
    "huisman_loess": "Huisman et al., LOESS",
    "cori": "Cori et al., moved back",
    "eth": "ETH, as published",
    "lag_1": "Estimated 1 day later",
    "lag_7": "7 days later",
    "lag_21": "21 days later",
}
_ERRORS = {"rmse": "RMSE", "score": "Interval score"}
_SMOOTHINGS = {"window": "Smoothed within each window", "hindsight": "Smoothed with hindsight"}


def growth_curve(tables: Tables) -> Figure:
    figure, ((axes,),) = theme.panels(height=2.2)
    axes.plot(tables["growth_curve"].r, tables["growth_curve"].daily_factor)
    theme.threshold(axes)
    theme.threshold(axes, vertical=True)
    axes.set(xlabel="A constant R", ylabel="Daily growth factor")
    return figure


def decomposition(tables: Tables) -> Figure:
    figure, ((top,), *factors) = theme.panels(3, 1, 1.6, sharex=True)
    table = tables["decomposition"]
    top.plot(table.date, np.exp(table.trend), label="Trend")
    theme.points(top, table.date, np.exp(table.log_count), size=2.2)
    top.set_ylabel("Daily cases")
    theme.log_axis(top)
    for (each,), part in zip(factors, ("weekday", "remainder"), strict=True):
        each.plot(table.date, np.exp(table[part]), color=theme.COLOURS[-1], linewidth=0.8)
        each.set_ylabel(f"{theme.plain(part)} factor")
        theme.threshold(each)
    theme.date_axis(top)
    theme.legend(figure)
    return figure


def switzerland(tables: Tables) -> Figure:
    return _compared(
        [tables["exact_estimates"], tables["baselines"]], ["exact", "huisman"], ["eth", "cori"]
    )


def samplers(tables: Tables) -> Figure:
    return _compared([tables["estimates"]], ["exact", "nuts", "nuts-raw"])


def low_counts(tables: Tables) -> Figure:
    return _compared([tables["estimates"]], ["exact-low_counts", "nuts-low_counts"])


def smoothing(tables: Tables) -> Figure:
    read = [tables[name] for name in ("exact_estimates", "loess_estimates", "baselines")]
    return _compared(read, ["exact", "exact-loess", "huisman_loess"])


def step_sd(tables: Tables) -> Figure:
    table = pd.concat([tables["exact_estimates"], tables["step_sd_estimates"]])
    table = table.query("quantity == 'r'").sort_values(["step_sd", "date"])
    figure, ((axes,),) = theme.panels(height=3)
    marks.overlaid(axes, table.assign(name=table.step_sd.map("τ = {:g}".format)), "name", "R")
    theme.threshold(axes)
    theme.legend(figure)
    return figure


def simulated_examples(tables: Tables) -> Figure:
    table = (
        tables["simulated_examples"]
        .query("method in ('exact', 'huisman')")
        .replace({"method": _NAMES})
    )
    table = table[(table.method == _NAMES["exact"]) | table.day.between(4, table.day.max() - 10)]
    figure, axes = theme.panels(2, 2, 2.2, sharex=True, sharey="row")
    for (number, quantity), part in table[table.day > -28].groupby(["number", "quantity"]):
        each = axes[int(quantity == "infections"), number]
        marks.overlaid(each, part, "method", _LABELS[quantity])
        exact = part[part.method == _NAMES["exact"]]
        theme.truth(each, exact.date, exact.truth)
        each.set_title(f"Data set {number + 1}" if quantity == "r" else "")
    theme.log_axis(axes[1, 0])
    for row, quantity, factor in zip(axes, ("r", "infections"), (1.2, 1.6), strict=True):
        theme.crop(row[0], table["median"][table.quantity == quantity], factor)
    theme.legend(figure)
    return figure


def accuracy(tables: Tables) -> Figure:
    return _accuracy(tables["accuracy_by_day"].query("not method.str.startswith('lag')"))


def sequential_accuracy(tables: Tables) -> Figure:
    return _accuracy(
        tables["accuracy_by_day"].query("method == 'exact' or method.str.startswith('lag')")
    )


def windows(tables: Tables) -> Figure:
    table = tables["window_estimates"]
    cutoffs = sorted(set(table.cutoff))
    figure, axes = theme.panels(3, 1, 1.9, sharex=True)
    for (each,), quantity in zip(axes, ("smoothed", "r", "infections"), strict=True):
        rows = table[
            (table.quantity == quantity) & (table.cutoff - table.date <= pd.Timedelta(days=28))
        ]
        for cutoff, part in rows.groupby("cutoff"):
            color = colormaps["viridis"](0.9 * cutoffs.index(cutoff) / len(cutoffs))
            label = (
                f"Data to {cutoff:%d %b}"
                if cutoff in (cutoffs[0], cutoffs[len(cutoffs) // 2], cutoffs[-1])
                else None
            )
            past, ahead = part[part.date <= cutoff], part[part.date >= cutoff]
            each.plot(past.date, past["median"], color=color, linewidth=0.9, label=label)
            each.plot(ahead.date, ahead["median"], ":", color=color, linewidth=0.9)
        each.set_ylabel(_LABELS[quantity])
        theme.date_axis(each)
        theme.threshold(each) if quantity == "r" else theme.log_axis(each)
    theme.legend(figure)
    return figure


def revisions(tables: Tables) -> Figure:
    table = tables["sequential"]
    days = table.cutoff.min() + pd.to_timedelta([7, 10, 13], "D")
    figure, axes = theme.panels(2, 3, 2.1, sharex=True, sharey="row")
    for row, quantity in zip(axes, ("r", "infections"), strict=True):
        for each, day in zip(row, days, strict=True):
            part = table[(table.quantity == quantity) & (table.date == day)]
            part = part.assign(date=part.cutoff, name=part.smoothing.map(_SMOOTHINGS))
            marks.overlaid(each, part, "name", _LABELS[quantity] if day == days[0] else "")
            each.axvline(day, color=theme.INK, linewidth=0.7, linestyle=":")
            if quantity == "r":
                each.set_title(f"Estimate for {day:%d %b}")
            else:
                each.set_xlabel("Last day of data")
    theme.count_axis(axes[1, 0])
    theme.legend(figure)
    return figure


def predictions(tables: Tables) -> Figure:
    table = tables["window_predictions"]
    horizons = sorted({1, (1 + table.ahead.max()) // 2, table.ahead.max()})
    figure, axes = theme.wrapped(len(horizons), 3, 2.4, sharey=True)
    for each, ahead in zip(axes, horizons, strict=True):
        part = table[table.ahead == ahead]
        theme.bands(each, part, label="Prediction: median, 50% and 95% bands")
        theme.points(each, part.date, part.later, "Weekly mean of the later counts")
        each.set_title(f"{ahead} day{'s' * int(ahead > 1)} ahead")
    axes[0].set_ylabel("Daily cases")
    theme.count_axis(axes[0])
    theme.legend(figure)
    return figure


def _compared(
    tables: list[pd.DataFrame], names: list[str], lines: list[str] | None = None
) -> Figure:
    both = pd.concat(table.rename(columns={"fit": "method"}) for table in tables)
    figure, axes = theme.panels(2, 1, 2.4, sharex=True)
    for (each,), quantity in zip(axes, ("r", "infections"), strict=True):
        own = both[both.quantity == quantity]
        chosen = pd.concat(own[own.method == name] for name in names)
        chosen = chosen[
            chosen.date >= chosen.date.min() + pd.Timedelta(days=12 * (quantity == "infections"))
        ]
        marks.overlaid(each, chosen.replace({"method": _NAMES}), "method", _LABELS[quantity])
        each.lines[0].set_linewidth(2.8)  # or the next would hide it where they agree
        for index, name in enumerate(lines or (), start=len(names)):
            line = own[own.method == name]
            each.plot(
                line.date,
                line["median"],
                color=theme.colour(index),
                linewidth=0.8,
                label=_NAMES[name],
            )
        if quantity == "r":
            theme.threshold(each)
        else:
            theme.log_axis(each)
        theme.crop(each, chosen["median"], 1.3 if quantity == "r" else 2)
    theme.legend(figure)
    return showing(figure, *(table[table.fit.isin(names)] for table in tables if "fit" in table))


def _accuracy(table: pd.DataFrame) -> Figure:
    figure, axes = theme.panels(2, 2, 2.2, sharex=True)
    methods = [method for method in _NAMES if method in set(table.method)]
    for row, quantity in zip(axes, ("r", "infections"), strict=True):
        for each, (measure, label) in zip(row, _ERRORS.items(), strict=True):
            for index, method in enumerate(methods):
                part = table[(table.quantity == quantity) & (table.method == method)]
                style = f"{theme.marker(index)}-"
                each.plot(part.day, part[measure], style, ms=2.2, lw=0.9, label=_NAMES[method])
            each.set(title=_LABELS[quantity], ylabel=label)
            each.set_xlabel("Day of the simulation" * (quantity != "r"))
            theme.log_axis(each)
    theme.legend(figure)
    return figure
