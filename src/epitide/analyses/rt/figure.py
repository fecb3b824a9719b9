"""The figure of `epitide rt`."""

import pandas as pd
from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.tables import Tables

_SHADES = {"partial": ("#f0f0f0", "Partly supported"), "prior": ("#dadada", "Rests on the prior")}
_HALF_DAY = pd.Timedelta(hours=12)


def overview(tables: Tables, title: str) -> Figure:
    figure, ((top,), (middle,), (bottom,)) = theme.panels(3, 1, 1.8, sharex=True)
    counts, forecast, rt = tables["counts"], tables["forecast"], tables["rt"]
    if "median" in counts:
        theme.bands(top, counts)
    theme.bands(top, forecast, color=theme.colour(1), label="Forecast")
    theme.points(top, counts.date, counts.observed)
    highest = max(1, 1.3 * counts.observed.max(), 1.1 * forecast.upper_50.max())
    top.set(ylabel="Counts", title=title, ylim=(0, min(top.get_ylim()[1], 1.5 * highest)))
    theme.bands(middle, tables["infections"], label=theme.BANDS)
    middle.set_ylabel("Daily infections")
    theme.count_axis(top)
    theme.count_axis(middle)
    marks.log_reproduction(bottom, rt)
    for _, run in rt.groupby((rt.support != rt.support.shift()).cumsum()):
        if run.support.iloc[0] in _SHADES:
            color, label = _SHADES[run.support.iloc[0]]
            for axes in (middle, bottom):
                span = run.date.min() - _HALF_DAY, run.date.max() + _HALF_DAY
                axes.axvspan(*span, color=color, linewidth=0, zorder=0, label=label)
    theme.legend(figure, 3)
    return figure
