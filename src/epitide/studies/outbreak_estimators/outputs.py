"""What each table, claim and figure of the `outbreak_estimators` study reads."""

from typing import Any

from epitide.settings import Strict
from epitide.studies.outbreak_estimators.settings import (
    EarlyGrowth,
    FinalSize,
    Grid,
    Prevention,
    Tracing,
)
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "final_size": ["final_size_curve", "exercises", "final_size_coverage"],
    "early_growth": ["early_deaths"],
    "country_r0": ["country_r0"],
    "toy_example": ["toy_example"],
    "tracing_biases": ["traced_intervals", "tracing_biases"],
    "current_r": ["current_r"],
    "prevention": ["infectivity", "prevention"],
    "isolation": ["isolation"],
    "stale_generation_time": ["stale_generation_time", "prevention"],
}


def summaries(grid: Grid) -> list[Summary]:
    def only(part: type[Strict]) -> dict[str, Any]:
        return {"settings": grid.settings.model_dump(include=set(part.model_fields))}

    return [
        Summary(
            "final_size",
            "final_size.analyse",
            ["exercises", "final_size_curve", "final_size_coverage"],
            claims=["final_size_*"],
            given=only(FinalSize),
        ),
        Summary(
            "early_growth",
            "early_growth.analyse",
            ["country_r0", "early_deaths"],
            claims=["sweden_r0"],
            data=["europe"],
            given=only(EarlyGrowth),
        ),
        Summary(
            "tracing",
            "tracing.analyse",
            ["toy_example", "tracing_biases", "traced_intervals"],
            claims=["backward_tracing_bias", "serial_interval_bias", "multiple_infector_bias"],
            given=only(Tracing),
        ),
        Summary(
            "current_r",
            "current_r.analyse",
            ["current_r"],
            given={"window": grid.settings.cori_window},
        ),
        Summary(
            "prevention",
            "prevention.analyse",
            [
                "prevention",
                "prevention_on_slides",
                "infectivity",
                "isolation",
                "stale_generation_time",
            ],
            claims=["*_generation", "stale_generation_time_bias"],
            given=only(Prevention),
        ),
    ]
