"""What each table, claim and figure of the `sampling_distribution` study reads."""

from epitide.studies.sampling_distribution.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "posterior_predictive": ["cases", "removed_share", "serosurveys"],
    "leave_one_out": ["pointwise"],
    "prior_predictive": ["prior_predictive"],
}


def summaries(grid: Grid) -> list[Summary]:
    return [
        Summary(
            "comparison",
            "tables.comparison",
            ["comparison", "parameters", "cases", "removed_share", "serosurveys", "pointwise"],
            claims=["*"],
            fits=grid.settings.distributions,
        ),
        Summary(
            "authors",
            "tables.authors",
            ["authors_comparison"],
            claims=["*"],
            fits=["authors-*"],
        ),
        Summary("prior", "tables.prior", ["prior_predictive"], fits=["quasi_poisson"]),
    ]
