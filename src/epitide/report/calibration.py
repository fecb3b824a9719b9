"""The figure of rank calibration, for the study and for users' own models."""

from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.tables import Tables


def ecdf_differences(tables: Tables) -> Figure:
    parts, tests = list(tables["ecdf"].groupby("model", sort=False)), tables["uniformity"]
    if not parts:
        return marks.nothing("No model was calibrated.")
    figure, axes = theme.wrapped(len(parts), 3, 2, sharex=True)
    for each, (model, part) in zip(axes, parts, strict=True):
        band = part.drop_duplicates("point")
        each.fill_between(
            band.point,
            band.lower,
            band.upper,
            color="#dddddd",
            linewidth=0,
            label="Range of chance",
        )
        flagged = set(tests.quantity[(tests.model == model) & tests.flagged])
        for quantity, line in part.groupby("quantity"):
            label, color = ("Flagged quantity", 1) if quantity in flagged else ("One quantity", 0)
            each.plot(
                line.point, line.difference, color=theme.colour(color), linewidth=0.6, label=label
            )
        each.set_title(theme.plain(model))
    for each in axes[-3:]:
        each.set_xlabel("Relative rank of the truth")
    for each in axes[::3]:
        each.set_ylabel("ECDF minus diagonal")
    theme.legend(figure)
    return figure
