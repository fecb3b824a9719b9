"""What each table, claim and figure of the `forecast_validation` study reads."""

from epitide.grid.summary import Summary
from epitide.studies.forecast_validation.settings import Grid

FIGURES = {
    "league": ["league"],
    "forecasts": ["examples"],
    "coverage": ["by_horizon"],
    "skill": ["by_horizon", "by_phase"],
    "ablation": ["ablation"],
}
_SCORED = [
    "league",
    "duels",
    "teams",
    "ablation",
    "by_horizon",
    "by_phase",
    "by_origin",
    "examples",
]


def summaries(grid: Grid) -> list[Summary]:
    settings = grid.settings
    hubs = {name: settings.hubs[name] for name in grid.hubs}
    variants = {name: settings.variants[name].title for name in settings.ablated}
    titles = {name: hub.title for name, hub in hubs.items()}
    return [
        Summary(
            "scores",
            "tables.scores_by_hub",
            _SCORED,
            claims=["*_wis_*", "*_coverage_*"],
            batches=[f"{name}-scores" for name in hubs],
            given={"hubs": hubs, "variants": variants, "whole": settings.whole},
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
