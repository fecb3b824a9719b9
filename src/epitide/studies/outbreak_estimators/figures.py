"""Figures of the study of Britton's outbreak estimators."""

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.tables import Tables

_INTERVALS = {
    "backward_tracing": "Traced backwards",
    "serial_interval": "Serial intervals",
    "multiple_infector": "Single infectors only",
}


def final_size(tables: Tables) -> Figure:
    figure, ((equation, coverage),) = theme.panels(1, 2, height=3.0)
    for (immune, curve), style in zip(
        tables["final_size_curve"].groupby("immune"), ("-", "--"), strict=True
    ):
        label = f"{immune:.0%} immune"
        equation.plot(curve["r0"], curve["attack_rate"], style, color=theme.COLOURS[6], label=label)
    exercises = tables["exercises"].groupby(["r0", "attack_rate"])["exercise"].unique()
    for (r0, share), names in exercises.items():
        theme.points(equation, r0, share, label=None, size=5)
        text = f"Ex. {', '.join(map(str, names))}"
        equation.annotate(text, (r0, share), (6, -5), textcoords="offset points", fontsize="small")
    equation.set(title="The final-size equation", xlabel="R₀", ylabel="Susceptibles infected")
    theme.percent_axis(equation)

    cells = tables["final_size_coverage"].groupby(["population", "cv"])
    for index, ((population, cv), cell) in enumerate(cells):
        x = cell["r0"] + 0.025 * (index - (cells.ngroups - 1) / 2)
        label = f"{population:,} people, CV {cv:g}"
        coverage.errorbar(
            x, cell["coverage"], 1.96 * cell["error"], fmt=theme.marker(index), ms=3.5, label=label
        )
    theme.threshold(coverage, 0.95)
    coverage.set(
        title="Coverage of the 95% interval", xlabel="True R₀", ylabel="Intervals holding R₀"
    )
    theme.percent_axis(coverage)
    theme.legend(figure, columns=3)
    return figure


def early_growth(tables: Tables) -> Figure:
    windows = tables["early_deaths"].groupby(["region", "deaths_above"])
    figure, panels = theme.wrapped(windows.ngroups, columns=4, height=1.75)
    for axes, ((region, above), window) in zip(panels, windows, strict=True):
        axes.plot(window["date"], window["fitted"], label="Count regression")
        theme.points(axes, window["date"], window["deaths"], "Reported deaths")
        axes.set_title(f"{region}, >{above}", fontsize="small")
        theme.count_axis(axes)
        theme.date_axis(axes)
    figure.supylabel("Deaths a day", fontsize="medium")
    theme.legend(figure)
    return figure


def country_r0(tables: Tables) -> Figure:
    table = tables["country_r0"].dropna(subset="two_point_r0").sort_values("two_point_r0")[::-1]
    table = table.assign(
        label=table["region"] + ", >" + table["deaths_above"].astype(str),
        median=table["regression_r0"],
        method="Regression on daily deaths, with 95% interval",
    )
    figure, ((axes,),) = theme.panels(height=0.6 + 0.24 * len(table))
    theme.forest(axes, table, "label", "method")
    label = "Two-point rule on total deaths"
    rows = range(len(table))
    axes.plot(table["two_point_r0"], rows, "D", mec=theme.colour(1), mfc="none", ms=6, label=label)
    theme.threshold(axes, vertical=True)
    axes.set(xlabel="R₀", ylabel="Country, and total deaths at the start")
    theme.legend(figure)
    return figure


def toy_example(tables: Tables) -> Figure:
    toy = tables["toy_example"]
    figure, ((counts, means),) = theme.panels(1, 2)
    bars = counts.bar(toy["week"], toy["infections"], color=theme.COLOURS[6])
    counts.bar_label(bars, fontsize=7)
    counts.set(title="Infections are Fibonacci numbers", xlabel="Week", ylabel="Infections")
    theme.truth(means, toy["week"], toy["forward_mean"], "True mean")
    means.plot(toy["week"], toy["backward_mean"], label="Backwards, by formula")
    theme.points(means, toy["week"], toy["traced_mean"], "Traced from that week's cases", size=4)
    means.set(title="Mean generation time", xlabel="Week", ylabel="Weeks")
    for axes in (counts, means):
        axes.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    theme.legend(figure)
    return figure


def tracing_biases(tables: Tables) -> Figure:
    densities = dict(list(tables["traced_intervals"].groupby("intervals")))
    results = tables["tracing_biases"].set_index("intervals")
    figure, (upper, lower) = theme.panels(2, 3, height=2.2, sharey="row")
    for shapes, estimates, (name, title) in zip(upper, lower, _INTERVALS.items(), strict=True):
        seen, true, row = densities[name], densities["forward"], results.loc[name]
        shapes.fill_between(
            seen["days"], seen["density"], step="mid", alpha=0.4, linewidth=0, label="As observed"
        )
        theme.truth(shapes, true["days"], true["density"])
        shapes.set(title=title, xlabel="Interval (days)")

        theme.truth(estimates, [-0.5, 1.5], [results.loc["forward", "formula_r0"]] * 2)
        estimates.hlines(row["formula_r0"], -0.3, 0.3, color=theme.colour(1), label="By formula")
        margins = 1.96 * row[["r0_error", "corrected_r0_error"]]
        estimates.errorbar(
            [0, 1], row[["r0", "corrected_r0"]], margins, fmt="o", ms=4, label="Simulated"
        )
        estimates.set_xticks([0, 1], ["At face value", "Corrected"])
    upper[0].set(ylabel="Density", ylim=(0, None))
    lower[0].set_ylabel("Estimated R₀")
    theme.legend(figure)
    return figure


def current_r(tables: Tables) -> Figure:
    outbreaks = tables["current_r"].groupby("outbreak", sort=False)
    figure, rows = theme.panels(outbreaks.ngroups, 2, height=1.5, sharex="row")
    for (cases, r), (title, series) in zip(rows, outbreaks, strict=True):
        cases.bar(series["day"], series["cases"], width=1, color=theme.COLOURS[6], linewidth=0)
        cases.set(title=title, ylabel="Daily cases")
        marks.log_reproduction(r, series, x="day")
    for axes in rows[-1]:
        axes.set_xlabel("Day of the outbreak")
    return figure


def prevention(tables: Tables) -> Figure:
    curves = dict(list(tables["infectivity"].groupby("scenario", sort=False)))
    effects = tables["prevention"].set_index("scenario")
    baseline, before = curves.pop("baseline"), effects.loc["baseline"]
    figure, panels = theme.wrapped(len(curves), height=2.2, sharex=True, sharey=True)
    for axes, (name, curve) in zip(panels, curves.items(), strict=True):
        after = effects.loc[name]
        theme.truth(axes, baseline["days"], baseline["rate"], "Before")
        axes.fill_between(curve["days"], curve["rate"], alpha=0.4, linewidth=0, label="After")
        means = before["mean_generation_time"], after["mean_generation_time"]
        summary = (
            f"R: {before['r']:.2f} → {after['r']:.2f}\nMean: {means[0]:.1f} → {means[1]:.1f} days"
        )
        axes.text(0.98, 0.95, summary, transform=axes.transAxes, ha="right", va="top")
        axes.set_title(name.capitalize())
    panels[0].set(xlim=(0, None), ylim=(0, None))
    for axes in panels[::3]:
        axes.set_ylabel("Infections a day")
    for axes in panels[-3:]:
        axes.set_xlabel("Days since infection")
    theme.legend(figure)
    return figure


def isolation(tables: Tables) -> Figure:
    figure, (panels,) = theme.panels(1, 2, height=2.7)
    labels = {"r": "R", "mean_generation_time": "Mean generation time (days)"}
    for axes, (column, label) in zip(panels, labels.items(), strict=True):
        for share, sweep in tables["isolation"].groupby("asymptomatic"):
            name = f"{share:.0%} asymptomatic"
            axes.plot(sweep["contacts_once_detected"], sweep[column], label=name)
        axes.set(xlabel="Contacts kept after onset", ylabel=label)
        theme.percent_axis(axes, "x")
    theme.legend(figure)
    return figure


def stale_generation_time(tables: Tables) -> Figure:
    curve, effects = tables["stale_generation_time"], tables["prevention"].iloc[1:]
    figure, ((line, measures),) = theme.panels(1, 2, height=2.8)
    theme.truth(line, curve["r"], curve["r"], "No error")
    line.plot(curve["r"], curve["stale_r"])
    theme.threshold(line)
    theme.threshold(line, vertical=True)
    line.set(title="After the combined measures", xlabel="True R", ylabel="Estimated R")

    rows = np.arange(len(effects))
    measures.hlines(rows, effects["r"], effects["stale_r"], color=theme.COLOURS[6], linewidth=1)
    measures.plot(effects["stale_r"], rows, "o", label="Estimated with the old generation time")
    measures.plot(effects["r"], rows, "|", color=theme.INK, ms=10, mew=1.4, label="True R")
    measures.set_yticks(rows, effects["scenario"].str.capitalize())
    measures.set(title="After each measure", xlabel="R", ylim=(len(rows) - 0.5, -0.5))
    theme.legend(figure)
    return figure
