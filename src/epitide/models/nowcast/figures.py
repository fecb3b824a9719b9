"""The nowcast's figure, for the study and for users' own data."""

import pandas as pd
from matplotlib.figure import Figure

from epitide.report import theme


def nowcasts(table: pd.DataFrame, days: int = 28) -> Figure:
    parts = list(table.groupby("fit", sort=False))
    figure, axes = theme.wrapped(len(parts), 3 if len(parts) > 4 else 2, 2.3)
    for each, (_, whole) in zip(axes, parts, strict=True):
        part = whole.tail(days)
        each.bar(part.date, part.so_far, color="#cccccc", label="Reported by the cut-off")
        theme.bands(each, part, label=theme.BANDS)
        if "later" in part:
            theme.points(each, part.date, part.later, "Reported later")
            each.set_title(f"{part.triangle.iloc[0]}\nto {part.date.max():%d %b %Y}", fontsize=9)
        if "retrospective" in part and part.retrospective.notna().any():
            each.plot(
                part.date,
                part.retrospective,
                "x",
                color=theme.colour(1),
                markersize=3,
                label="Known in July",
            )
        each.set_ylabel("Events a day")
        theme.count_axis(each)
    theme.legend(figure, 4)
    return figure
