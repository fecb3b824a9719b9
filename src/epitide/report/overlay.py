"""Two runs drawn over each other. Each table has a column `run`, and lists the first run first."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epitide.report import marks, theme

MOST_PANELS, MOST_ROWS = 12, 16
TIMES = ("date", "target_end_date", "day")

_LARGE = 10_000  # from which numbers get separators
_SYMBOLS = {"r0": "R₀", "r": "R", "effective_r": "Effective R", "rho": "ρ", "beta": "β"}
_SYMBOLS |= {"theta": "θ", "phi": "φ", "current_r": "R"}


def curves(table: pd.DataFrame, labels: Sequence[str], time: str, name: str) -> Figure:
    """A panel for each series, with each run's median and 95% band. `gap` ranks the series."""
    table = table.rename(columns={time: (x := "day" if time == "day" else "date")})
    parts, note = _largest(table, _told(table, labels), MOST_PANELS, "series")
    titles = _told(table, [each for each in labels if each != "quantity"])
    figure, axes = theme.wrapped(len(parts), 3 if len(parts) != 4 else 2, 2.1)
    for each, (_, part) in zip(axes, parts, strict=True):
        for index, (run, own) in enumerate(part.groupby("run", observed=False)):
            band = own.drop(columns=["lower_50", "upper_50"], errors="ignore").sort_values(x)
            theme.bands(each, band, x, theme.colour(index), run)
            each.lines[-1].set(
                linestyle=("-", (0, (3, 2)))[index]
            )  # so that neither hides the other
        if "observed" in part:
            seen = part.drop_duplicates([x, "observed"])
            theme.points(each, seen[x], seen.observed, size=1.8)
        medians = part["median"]
        if medians.min() > 0 and part.upper.max() > 20 * medians.max():
            theme.log_axis(each)
        quantity = part.quantity.iloc[0] if "quantity" in labels else name
        each.set(ylabel=_plain(quantity), xlabel="Day" * (x == "day"))
        each.set_title(textwrap.fill(titles[part.index[0]], 30), fontsize=8)
    return _finished(figure, "Medians and 95% bands", note)


def intervals(table: pd.DataFrame, labels: Sequence[str], name: str) -> Figure:
    """A panel for each parameter, and a row for each of its elements. `gap` ranks both."""
    key = next((each for each in ("parameter", "quantity") if each in labels), None)
    names = table[key].map(_plain) if key else pd.Series(_plain(name), table.index)
    parts, note = _largest(table, names, MOST_PANELS, "parameters")
    panels = []
    for title, part in parts:
        others = [each for each in labels if each != key]
        rows, cut = _largest(part, _told(table, others)[part.index], MOST_ROWS, "rows")
        panels.append((title, cut, pd.concat(own.assign(row=row) for row, own in rows)))
    panels.sort(key=lambda panel: -panel[2].row.nunique())
    tall = [0.2 + 0.24 * part.row.nunique() for *_, part in panels[::2]]
    figure, axes = theme.wrapped(len(panels), 2, 0.6 + sum(tall) / len(tall), height_ratios=tall)
    for each, (title, cut, part) in zip(axes, panels, strict=True):
        _forest(each, part)
        each.set_xlabel(title + f"\n{cut}" * bool(cut))
    return _finished(figure, "Medians, with 50% and 95% intervals", note)


def numbers(table: pd.DataFrame, labels: Sequence[str], columns: Sequence[str]) -> Figure:
    """A table without intervals: a panel for each column. `place` pairs the rows of a long one."""
    shown, runs = columns[:MOST_PANELS], list(table.run.cat.categories)
    rows = _told(table, labels) if labels else table.place.add(1).map("Row {}".format)
    short = table.place.nunique() == rows.nunique() <= MOST_ROWS
    height = 0.75 + 0.24 * rows.nunique() if short else 2.3
    figure, axes = theme.wrapped(len(shown), 3, height, sharey=short)
    for each, column in zip(axes, shown, strict=True):
        if short:
            _forest(each, table[["run"]].assign(row=rows, median=table[column]))
            each.set_xlabel(_plain(column))
        else:
            both = table.pivot(index="place", columns="run", values=column)
            each.plot(both[runs[1]], both[runs[0]], "o", markersize=2, alpha=0.6)
            each.axline((both[runs[1]].median(),) * 2, slope=1, color=theme.INK, lw=0.7, ls=":")
            each.set(title=_plain(column), xlabel=runs[1], ylabel=runs[0])
    cut = len(columns) > len(shown)
    return _finished(figure, "", f"The first {len(shown)} of {len(columns)} columns" * cut)


def claims(table: pd.DataFrame) -> Figure:
    """A panel for each claim, with its estimates, their verdicts and any published value."""
    parts = list(table.groupby("claim", sort=False))
    figure, axes = theme.wrapped(len(parts), 3, 1.05)
    for each, (name, part) in zip(axes, parts, strict=True):
        margin, rows = 2 * part.error.fillna(0), part.run.cat.codes
        lower, upper = (
            part.lower.fillna(part.estimate - margin),
            part.upper.fillna(part.estimate + margin),
        )
        for row, run, *ends in zip(rows, part.run, lower, part.estimate, upper, strict=True):
            each.plot(ends, [row] * 3, color=theme.colour(row), lw=1)
            style = {"color": theme.colour(row), "mfc": "white", "mew": 1, "ms": 4}
            each.plot(ends[1], row, theme.marker(row), label=run, **style)
        for value in part.get("published", pd.Series()).dropna()[:1]:
            each.axvline(value, color=theme.INK, lw=1, ls="--", label="Published")
        each.set_yticks(rows, part.verdict, fontsize=7)
        if not part.converged.all():
            doubtful = " and ".join(part.run[part.converged != 1])
            each.set_xlabel(f"not converged in {doubtful}", fontsize=6, color=theme.ALARM)
        each.set(ylim=(1.7, -0.7), xmargin=0.1)
        each.xaxis.set_major_locator(ticker.MaxNLocator(3))
        each.set_title(textwrap.fill(_plain(name), 30), fontsize=8)
    return _finished(figure, "Estimates, with 95% intervals or else two Monte Carlo errors", "")


def posteriors(both: pd.DataFrame, runs: Sequence[str]) -> Figure:
    """From two runs' posteriors.csv side by side, the second's columns ending in _theirs."""
    if both.empty:
        return marks.nothing("No fit converged in both runs.")
    width = both.width_theirs
    errors = {
        key: 2 * np.hypot(both[f"{key}_error"], both[f"{key}_error_theirs"]) / width
        for key in ("median", "width")
    }
    shift, ratio = (both["median"] - both.median_theirs) / width, both.width / width
    apart = np.fmax(shift.abs() / errors["median"], (ratio - 1).abs() / errors["width"])
    shown = both.index[both.index.isin(apart.nlargest(2 * MOST_ROWS).index)]
    figure, (axes,) = theme.panels(1, 2, 0.9 + 0.17 * len(shown), sharey=True)
    rows = np.arange(len(shown))
    for each, values, key, level in zip(axes, (shift, ratio), errors, (0, 1), strict=True):
        each.errorbar(values[shown], rows, xerr=errors[key][shown], fmt="o", ms=3, lw=1)
        theme.threshold(each, level, vertical=True)
    axes[0].set_yticks(rows, (both.fit + ": " + both.quantity)[shown], fontsize=7)
    axes[0].set(
        xlabel="Shift of the median,\nin widths of the 80% interval", ylim=(len(rows) - 0.5, -0.5)
    )
    axes[1].set_xlabel("Ratio of the\n80% intervals' widths")
    cut = f"The {len(shown)} of {len(both)} quantities that differ most" * (len(shown) < len(both))
    return _finished(figure, f"{runs[0]} against {runs[1]}, with two Monte Carlo errors", cut)


def _forest(axes: Axes, table: pd.DataFrame) -> None:
    """Each run keeps its colour, also where only one has a row."""
    rows = list(dict.fromkeys(table.row))
    for index, (run, part) in enumerate(table.groupby("run", observed=False)):
        y, color = (
            np.array([rows.index(row) for row in part.row]) + 0.35 * (index - 0.5),
            theme.colour(index),
        )
        for suffix, width in (("", 1), ("_50", 2.6)):
            if f"lower{suffix}" in part:
                axes.hlines(y, part[f"lower{suffix}"], part[f"upper{suffix}"], color, lw=width)
        style: dict[str, Any] = {"color": color, "mfc": "white", "mew": 1, "ms": 4}
        axes.plot(part["median"], y, theme.marker(index), label=run, **style)
    axes.set_yticks(range(len(rows)), rows, fontsize=8)
    axes.tick_params(left=any(rows))
    axes.set_ylim(len(rows) - 0.5, -0.5)
    axes.xaxis.set_major_locator(ticker.MaxNLocator(4))


def _told(table: pd.DataFrame, labels: Sequence[str]) -> pd.Series:
    """Each row's labels in words, without those that all rows share."""
    varying = [name for name in labels if table[name].nunique(dropna=False) > 1]

    def word(name: str, value: Any) -> str:
        if isinstance(value, pd.Timestamp):
            return f"{value:%Y-%m-%d}"
        if pd.isna(value):
            return ""
        if isinstance(value, int | float):
            return f"{value:g}" if name == "label" else f"{name} {value:g}"
        return _plain(value)

    distinct = table[varying].drop_duplicates()
    words = [
        ", ".join(filter(None, map(word, varying, row)))
        for row in distinct.astype(object).to_numpy()
    ]
    if not varying:
        return pd.Series("", table.index)
    return (
        table[varying].merge(distinct.assign(_words=words), how="left")._words.set_axis(table.index)
    )


def _largest(
    table: pd.DataFrame, names: pd.Series, most: int, plural: str
) -> tuple[list[tuple[str, pd.DataFrame]], str]:
    """The parts of a table by name, in their order: the `most` with the largest gaps."""
    gaps = table.gap.groupby(names, sort=False).max().fillna(np.inf)
    kept = set(gaps.nlargest(most).index)
    parts = [(str(name), part) for name, part in table.groupby(names, sort=False) if name in kept]
    return parts, f"The {most} of {len(gaps)} {plural} that differ most" * (len(gaps) > most)


def _plain(name: object) -> str:
    return _SYMBOLS.get(str(name), theme.plain(name))


def _finished(figure: Figure, *notes: str) -> Figure:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(formatter := axis.get_major_formatter(), ticker.ScalarFormatter):
                formatter.set_useOffset(False)
                if np.abs(axis.get_view_interval()).max() >= _LARGE:
                    axis.set_major_formatter("{x:,.10g}")
        handles, labels = axes.get_legend_handles_labels()
        entries = dict(zip(labels, handles, strict=True)) | entries
    title = ". ".join(filter(None, notes))
    if entries:
        place: Any = "outside lower center"
        figure.legend(entries.values(), entries, loc=place, ncols=4, title=title, title_fontsize=8)
    elif title:
        figure.supxlabel(title, fontsize=8)
    return figure
