"""Figures of the `age_stratified` study."""

from matplotlib.figure import Figure

from epitide.report import marks, theme
from epitide.tables import Tables


def geneva_fit(tables: Tables) -> Figure:
    return marks.cases_and_serology(
        tables["cases"], tables["removed_share"], tables["serosurveys"], "group"
    )


def geneva_transmission(tables: Tables) -> Figure:
    figure, ((left, right),) = theme.panels(1, 2, 2.8)
    marks.overlaid(left, tables["rho"], "group", "Transmission, ρ (log scale)")
    theme.log_axis(left)
    marks.log_reproduction(right, tables["effective_r"], color=theme.INK)
    theme.legend(figure)
    return figure


def geneva_ascertainment(tables: Tables) -> Figure:
    return marks.ascertainment(tables["ascertainment"].sort_values("period", kind="stable"))


def simulated_fit(tables: Tables) -> Figure:
    cases, removed, surveys = (
        tables[f"simulated_{name}"] for name in ("cases", "removed_share", "serosurveys")
    )
    return marks.cases_and_serology(cases, removed, surveys, "group")


def simulated_transmission(tables: Tables) -> Figure:
    return marks.curves_by(tables["simulated_rho"], "group", "Relative transmission, ρ")


def simulated_ascertainment(tables: Tables) -> Figure:
    return marks.ascertainment(tables["simulated_ascertainment"])
