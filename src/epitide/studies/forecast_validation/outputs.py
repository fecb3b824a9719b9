"""What each table, claim and figure of the `forecast_validation` study reads."""

from epitide.studies.forecast_validation.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "league": ["league"],
    "forecasts": ["examples"],
    "coverage": ["by_horizon"],
    "skill": ["by_horizon", "by_phase"],
    "ablation": ["ablation"],
}


def summaries(grid: Grid) -> list[Summary]:
    settings = grid.settings
    hubs = {name: settings.hubs[name] for name in grid.hubs}
    variants = {name: settings.variants[name].title for name in settings.ablated}
    titles = {name: hub.title for name, hub in hubs.items()}
    return [
        Summary(
            "league",
            "tables.league",
            ["league", "duels", "teams", "by_horizon", "by_phase", "by_origin", "examples"],
            claims=["*_wis_*", "*_coverage_*"],
            batches=[f"{name}-default_scores" for name in hubs],
            given={"hubs": hubs, "whole": settings.whole},
        ),
        Summary(
            "ablation",
            "tables.ablation",
            ["ablation"],
            batches=[f"{name}-scores" for name in hubs],
            given={"hubs": hubs, "titles": variants},
        ),
        Summary(
            "runs",
            "tables.runs",
            ["runs"],
            claims=["*_missing", "*_unconverged", "core_hours"],
            batches=[f"{name}-*-default" for name in hubs],
            given={"titles": titles, "whole": settings.whole},
        ),
    ]
