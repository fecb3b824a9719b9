"""What each table, claim and figure of the `transmission_benchmark` study reads."""

from epitide.grid.summary import Summary
from epitide.studies.transmission_benchmark.settings import LONGER, Grid, short_warmup

FIGURES = {
    "fits": ["cases"],
    "transmission": ["rho"],
    "ascertainment": ["ascertainment"],
    "efficiency": ["grid_cells"],
    "solvers": ["solver_cells"],
    "tuning": ["tuning_cells"],
    "forecasts": ["forecasts", "cases"],
}


def summaries(grid: Grid) -> list[Summary]:
    settings, cells = grid.settings, grid.cells()
    usual = [name for name, cell in cells.items() if grid.is_usual(cell)]
    short = short_warmup(int(cell.warmup) for cell in cells.values())
    heun = [name for name, cell in cells.items() if cell.solver == "trapezoidal"]
    tuned = [
        name for name in heun if "-" in cells[name].process and int(cells[name].warmup) == short
    ]
    drawn = {
        cells[name].process: name for name in reversed(heun) if name in usual
    }  # the first of each

    def measured(table: str, fits: list[str]) -> Summary:
        return Summary(
            table,
            "tables.measured",
            [table],
            fits=fits,
            batches=[f"seeds-{name}" for name in fits],
            data=grid.data_sets,
            given={"table": table, **settings.model_dump(include={"knot_sets", "usual_basis"})},
        )

    return [
        measured("grid_cells", list(cells)),
        measured("solver_cells", usual),
        measured("tuning_cells", tuned),
        measured("longer_chains", [LONGER + name for name in grid.lengthened()]),
        Summary(
            "cells",
            "tables.whole_grid",
            ["cells", "convergence"],
            claims=["spline_faster_than_*"],
            other_tables=["grid_cells", "longer_chains"],
        ),
        Summary(
            "usual",
            "tables.usual_cells",
            claims=[
                "*_recovers_rho",
                "spline_most_accurate",
                "solver_matters",
                "ckrk_*",
                "*_warmup_*",
            ],
            other_tables=["solver_cells", "longer_chains"],
        ),
        Summary(
            "curves",
            "tables.curves",
            ["cases", "rho", "ascertainment"],
            fits=list(drawn.values()),
            data=grid.data_sets,
        ),
        Summary(
            "solver_accuracy",
            "tables.reweighted",
            ["solver_accuracy"],
            fits=usual,
            given={"tolerance": settings.reference_tolerance},
        ),
        Summary(
            "forecasts",
            "tables.forecast_scores",
            ["forecasts", "forecast_scores"],
            claims=["brownian_forecasts_better"],
            fits=["forecast-*", "forecast-brownian-*", "forecast-spline-*"],
            data=grid.data_sets,
        ),
    ]
