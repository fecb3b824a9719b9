"""The figure of `epitide rt`."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.tables import Tables

_SHADES = {"partial": ("#f0f0f0", "Partly supported"), "prior": ("#dadada", "Rests on the prior")}
_HALF_DAY = pd.Timedelta(hours=12)
_TOP, _BOTTOM = 0.35, 0.95  # inches, for the title and for the dates and the legend


def panels(tables: Tables, title: str, secondary: str) -> Figure:
    streams = {"": "Counts"} | ({"secondary_": secondary} if "secondary_counts" in tables else {})
    figure, grid = theme.panels(2 + len(streams), 1, 1.9, sharex=True)
    *above, middle, bottom = grid[:, 0]
    for axes, (prefix, label) in zip(above, streams.items(), strict=True):
        warnings = tables["warnings"][tables["warnings"].stream.eq("secondary") == bool(prefix)]
        _counts(axes, tables[f"{prefix}counts"], tables[f"{prefix}forecast"], warnings)
        axes.set_ylabel(label)
    above[0].set_title(title)
    theme.bands(middle, tables["infections"], label=theme.BANDS)
    middle.set_ylabel("Daily infections")
    theme.count_axis(middle)
    marks.log_reproduction(bottom, rt := tables["rt"])
    bottom.minorticks_off()
    for _, run in rt.groupby((rt.support != rt.support.shift()).cumsum()):
        if run.support.iloc[0] in _SHADES:
            color, label = _SHADES[run.support.iloc[0]]
            for axes in (middle, bottom):
                span = run.date.min() - _HALF_DAY, run.date.max() + _HALF_DAY
                axes.axvspan(*span, color=color, linewidth=0, zorder=0, label=label)
    # Fixed margins, since working them out would take as long as all the rest.
    figure.set_layout_engine(None)
    height = figure.get_figheight()
    figure.subplots_adjust(0.125, _BOTTOM / height, 0.98, 1 - _TOP / height, hspace=0.12)
    for axes in grid.flat:
        axes.yaxis.set_label_coords(-0.11, 0.5)
    theme.legend(figure, 4, "lower center")
    return figure


def _counts(
    axes: Axes, counts: pd.DataFrame, forecast: pd.DataFrame, warnings: pd.DataFrame
) -> None:
    """A forecast of weekly totals is drawn as their daily mean, if the counts are daily."""
    if "median" in counts:
        theme.bands(axes, counts)
    label = "Forecast"
    if forecast.step.iloc[0] == 7 and counts.date.diff().min() < pd.Timedelta(days=7):
        ends = forecast.assign(date=forecast.date - pd.Timedelta(days=6)), forecast
        forecast = pd.concat(ends).set_index("date").sort_index().div(7).reset_index()
        label = "Forecast, a day"
    elif len(forecast) == 1:  # a band needs some width
        half = int(forecast.step.iloc[0]) * _HALF_DAY / 2
        forecast = pd.concat([forecast.assign(date=forecast.date + k * half) for k in (-1, 1)])
    theme.bands(axes, forecast, color=theme.colour(1), label=label)
    axes.lines[-1].set(zorder=3, clip_on=False)  # so that zeros show on the axis
    plain = counts[~counts.treated]
    if "least" in plain and (hidden := plain.most > plain.least).any():
        ranges, plain = plain[hidden], plain[~hidden]
        axes.vlines(ranges.date, ranges.least, ranges.most, "0.35", lw=1, label="Hidden count")
    if (begun := plain.completed.notna()).any():
        early, plain = plain[begun], plain[~begun]
        axes.plot(early.date, early.observed, "_", color="0.55", ms=4, label="Reported so far")
        early = early[early["median"].notna()]
        label = "Expected once complete"
        axes.plot(early.date, early.completed, "o", color=theme.INK, mfc="none", ms=3, label=label)
    theme.points(axes, plain.date, plain.observed, size=2.6 if len(counts) < 300 else 1.5)
    highest = max(1, 1.3 * counts.taken.max(), 1.1 * forecast.upper_50.max())
    top = max(min(axes.get_ylim()[1], 1.5 * highest), 1)
    treated = counts[counts.treated]
    beyond = treated.observed > top
    for rows, marker, label in (
        (treated[~beyond], "x", "Likely fault"),
        (treated[beyond], "^", "Fault, off the scale"),
        (counts[counts.holiday], "o", "Holiday"),
    ):
        if len(rows):
            (line,) = axes.plot(rows.date, rows.observed.clip(upper=top), marker, label=label)
            line.set(
                color=theme.ALARM, mfc="none", ms=4.5 if len(counts) < 300 else 3, clip_on=False
            )
    _warnings(axes, warnings)
    axes.set_ylim(0, top)
    theme.count_axis(axes)


def _warnings(axes: Axes, warnings: pd.DataFrame) -> None:
    acted_on, in_doubt = warnings.treatment != "", warnings.chance < 1
    for rows, color, label in (
        (warnings[~acted_on], theme.ALARM, "Does not fit"),
        (warnings[in_doubt & (warnings.kind != "cluster")], theme.colour(2), "Fault or real"),
    ):
        for first, last in zip(rows.first_date, rows.last_date, strict=True):
            span = first - _HALF_DAY, last + _HALF_DAY
            axes.axvspan(*span, color=color, alpha=0.12, linewidth=0, zorder=0, label=label)
    for day in warnings.first_date[acted_on & (warnings.kind == "shift")]:
        axes.axvline(day, color=theme.ALARM, ls="--", linewidth=0.8, label="Possible shift")
