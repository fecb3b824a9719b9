"""The one look of every figure, and the marks that figures share."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from cycler import cycler
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epitide.arrays import Array
from epitide.files import atomic
from epitide.report import ticks
from epitide.report.fonts import make_legible
from epitide.report.outline import NAMES

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F"]
INK, ALARM = "#222222", "#B00020"
MARKERS = "osD^v"
BANDS = "Median, 50% and 95% bands"
WIDTH = 8.0  # inches: a journal's two columns

_NUMBER = "{x:,.10g}"
_SPELT = {
    **{name: name.upper() for name in ("mbm", "sbm", "seir")},
    "brownian": "Brownian motion",
    "gp": "Gaussian process",
    "hierarchical_extended": "Hierarchical, extended",
    "nowcast_adaptive": "Nowcast, adaptive",
    "quasi_poisson": "Quasi-Poisson",
    "renewal_exact": "Renewal, exact",
    "renewal_nuts": "Renewal, NUTS",
    "seir_brownian": "SEIR, Brownian",
    "seir_gp": "SEIR, GP",
    "seir_negative_binomial": "SEIR, neg. binomial",
    "seir_poisson": "SEIR, Poisson",
    "seir_three_groups": "SEIR, three groups",
}

_STYLE = {
    **sns.axes_style("ticks"),
    **sns.plotting_context("paper", font_scale=1.05),
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "font.sans-serif": ["DejaVu Sans"],
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # a dollar sign in a user's label is a dollar sign
}


@contextmanager
def themed() -> Iterator[None]:
    with mpl.rc_context(_STYLE):
        yield


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.4, **share: Any
) -> tuple[Figure, Array]:
    """A figure of full width with `height` inches a row, and its axes as a 2-D array."""
    figure = Figure(figsize=(WIDTH, height * rows + 0.4), layout="constrained")
    return figure, np.asarray(figure.subplots(rows, columns, squeeze=False, **share))


def wrapped(
    count: int, columns: int = 3, height: float = 2.0, **share: Any
) -> tuple[Figure, Array]:
    """A figure of `count` panels in rows of at most `columns`, and its axes as a flat array."""
    columns = min(columns, count)
    figure, axes = panels(-(-count // columns), columns, height, **share)
    for index in range(count, axes.size):
        axes.flat[index].remove()
        axes.flat[index - columns].tick_params(labelbottom=True)
    return figure, axes.ravel()[:count]


def bands(
    axes: Axes, table: pd.DataFrame, x: str = "date", color: str = COLOURS[0], label: Any = None
) -> None:
    """Draw `median` over the 95% band (`lower`, `upper`) and any 50% band (`lower_50`, ...)."""
    for suffix, alpha in (("", 0.18), ("_50", 0.3)):
        if f"lower{suffix}" in table:
            limits = table[f"lower{suffix}"], table[f"upper{suffix}"]
            axes.fill_between(table[x], *limits, color=color, alpha=alpha, linewidth=0)
    axes.plot(table[x], table["median"], color=color, linewidth=1.3, label=label)
    if x == "date":
        date_axis(axes)


def points(axes: Axes, x: Any, y: Any, label: str | None = "Observed", size: float = 2.6) -> None:
    """Data, unclipped so that zeros show on the axis."""
    (line,) = axes.plot(x, y, "o", color=INK, markersize=size, markeredgewidth=0, label=label)
    line.set(clip_on=False, in_layout=False, zorder=3)


def truth(axes: Axes, x: Any, y: Any, label: str | None = "Truth") -> None:
    axes.plot(x, y, "--", color=INK, linewidth=1, label=label)


def threshold(axes: Axes, level: float = 1, *, vertical: bool = False) -> None:
    line = axes.axvline if vertical else axes.axhline
    line(level, color=INK, linewidth=0.7, linestyle=":")


def forest(axes: Axes, table: pd.DataFrame, label: str, series: str | None = None) -> None:
    """One row for each `label`, with a median, 95% and any 50% interval for each `series`."""
    rows = list(dict.fromkeys(table[label]))
    parts = list(table.groupby(series, sort=False)) if series else [(None, table)]
    for index, (name, part) in enumerate(parts):
        shift = 0.7 * ((index + 0.5) / len(parts) - 0.5) * (series != label)
        y, color = np.array([rows.index(row) for row in part[label]]) + shift, colour(index)
        for suffix, width in (("", 1), ("_50", 2.6)):
            if f"lower{suffix}" in part:
                axes.hlines(y, part[f"lower{suffix}"], part[f"upper{suffix}"], color, lw=width)
        axes.plot(
            part["median"], y, marker(index), color=color, mfc="white", mew=1, ms=4, label=name
        )
    axes.set_yticks(range(len(rows)), [plain(row) for row in rows])
    axes.set_ylim(len(rows) - 0.5, -0.5)


def row_label(axes: Axes, text: str) -> None:
    axes.set_ylabel(textwrap.fill(text, 12), fontweight="bold", fontsize=8)


def date_axis(axes: Axes) -> None:
    axes.xaxis.set_major_locator(ticks.Dates())
    axes.xaxis.set_major_formatter(ticks.DateLabels())


def count_axis(axes: Axes) -> None:
    """From zero, in whole numbers."""
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_formatter(_NUMBER)


def log_axis(axes: Axes, which: str = "y", *, zero: bool = False) -> None:
    """A logarithmic axis with plain numbers; with `zero`, linear from 0 to 1."""
    scale, axis = getattr(axes, f"set_{which}scale"), getattr(axes, f"{which}axis")
    if zero:
        scale("symlog", linthresh=1, linscale=0.4)
        axes.set(**{f"{which}lim": (0, 1.5 * max(1, axis.get_data_interval()[1]))})
    else:
        scale("log")
    axis.set_major_locator(ticks.Logarithmic())
    axis.set_major_formatter(_NUMBER)
    axis.set_minor_formatter(ticker.NullFormatter())


def crop(axes: Axes, medians: pd.Series, factor: float) -> None:
    """Cut off the bands where they are more than a `factor` beyond all medians."""
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, medians.min() / factor), min(high, medians.max() * factor))


def percent_axis(axes: Axes, which: str = "y") -> None:
    getattr(axes, f"{which}axis").set_major_formatter(
        lambda share, _: ticker.Formatter.fix_minus(f"{round(100 * share, 8) + 0:g}%")
    )


def legend(figure: Figure, columns: int = 5, below: Any = "outside lower center") -> None:
    """One legend with each label once: in the last panel's place if that is empty, or below."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True):
            entries.setdefault(plain(label), handle)
    last = figure.axes[-1].get_subplotspec()
    rows, across, _, cell = last.get_geometry() if last else (1, 1, 0, 0)
    if cell < rows * across - 1:
        centre = 1 - 0.5 / across, 0.5 / rows
        figure.legend(entries.values(), entries, loc="center", bbox_to_anchor=centre)
    elif entries:
        figure.legend(entries.values(), entries, loc=below, ncols=columns)


def plain(name: object) -> str:
    """An identifier or an age group as a label."""
    text = _SPELT.get(str(name), str(name).replace("_", " "))
    if re.fullmatch(r"\d+(-\d+|\+)", text):
        return "Ages " + text.replace("-", "\N{EN DASH}")
    return text.capitalize() if text.isascii() and text.islower() else text


def save(figure: Figure, paths: Sequence[Path], warning: str, notes: dict[str, str]) -> None:
    """Write a figure in each path's format, under any `warning`. A PNG also keeps the `notes`."""
    if warning:
        figure.suptitle(warning, color=ALARM, fontsize=8, x=0.995, ha="right", wrap=True)
    notes = notes | {NAMES: "\n".join(names)} if (names := make_legible(figure)) else notes
    if figure.get_layout_engine():
        figure.align_ylabels([axes for axes in figure.axes if axes.get_ylabel()])
    for path in paths:
        metadata = {"CreationDate": None} if path.suffix == ".pdf" else notes
        with atomic(path) as partial:
            figure.savefig(partial, format=path.suffix[1:], dpi=150, metadata=metadata)
        figure.set_layout_engine("none")  # laid out once, for every format
