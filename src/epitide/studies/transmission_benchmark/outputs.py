"""What each table, claim and figure of the `transmission_benchmark` study reads."""

from epitide.studies.transmission_benchmark.settings import (
    AUTHORS,
    OURS,
    SELECTED,
    SURVEYED,
    Grid,
    short_warmup,
)
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "fits": ["cases"],
    "transmission": ["rho"],
    "ascertainment": ["ascertainment"],
    "authors_transmission": ["authors_rho"],
    "start_week": ["authors_cells"],
    "efficiency": ["grid_cells"],
    "solvers": ["solver_cells"],
    "tuning": ["tuning_cells"],
    "forecasts": ["forecasts", "cases"],
}
_CURVES = ("cases", "rho", "ascertainment")
_AGAINST_SPLINES = (
    *("errors_alike", "widths_alike"),
    *("brownian_overstates_uncertainty", "gp_more_accurate_than_spline"),
)
_OF_CURVES = (
    *("processes_fit_alike", "*_recovers_rho", "rho_unbiased"),
    *("ascertainment_recovered", "first_wave_ascertainment_high", *_AGAINST_SPLINES),
)
_OF_TUNING = ("knots_matter", "gp_depends_on_basis")


def summaries(grid: Grid) -> list[Summary]:
    settings, cells = grid.settings, grid.cells()
    usual = [name for name, cell in cells.items() if grid.is_usual(cell.process)]
    short = short_warmup(int(cell.warmup) for cell in cells.values())
    heun = [name for name, cell in cells.items() if cell.solver == "trapezoidal"]
    tuned = [
        name for name in heun if "-" in cells[name].process and int(cells[name].warmup) == short
    ]
    drawn = {
        cells[name].process: name for name in reversed(heun) if name in usual
    }  # the first of each
    axes = settings.model_dump(include={"knot_sets", "usual_basis"})

    def measured(table: str, fits: list[str]) -> Summary:
        return Summary(
            table,
            "tables.measured",
            [table],
            fits=fits,
            batches=[f"seeds-{name}" for name in fits],
            data=grid.data_sets,
            given={"table": table, **axes},
        )

    def selected(reading: str) -> Summary:
        """The three fits of the authors' model that the paper's Figure 2 shows."""
        fits = [
            name
            for name, (variant, process, solver) in grid.programmed().items()
            if (variant, solver) == (reading, SELECTED.get(process.partition("-")[0]))
            and grid.is_usual(process)
        ]
        return Summary(
            f"{reading}_curves",
            "processes.curves",
            [f"{reading}_{name}" for name in _CURVES],
            claims=_OF_CURVES,
            fits=fits,
            data=grid.data_sets,
            given={"reading": reading},
        )

    return [
        measured("grid_cells", list(cells)),
        measured("solver_cells", usual),
        measured("tuning_cells", tuned),
        Summary(
            "cells",
            "tables.whole_grid",
            ["cells", "convergence"],
            claims=["spline_faster_than_*", *_OF_TUNING],
            other_tables=["grid_cells"],
            given={"criteria": grid.criteria, "strict_criteria": settings.strict_criteria},
        ),
        Summary(
            "usual",
            "tables.usual_cells",
            claims=["trapezoidal_*", "solver_matters", "ckrk_*", "*_warmup_*"],
            other_tables=["solver_cells"],
        ),
        Summary(
            "curves",
            "processes.curves",
            _CURVES,
            claims=_OF_CURVES,
            fits=list(drawn.values()),
            data=grid.data_sets,
            given={"reading": OURS},
        ),
        selected(AUTHORS),
        selected(SURVEYED),
        Summary(
            "authors_cells",
            "tables.authors",
            ["authors_cells"],
            claims=["trapezoidal_*", "start_week_*", *_OF_TUNING, *_AGAINST_SPLINES],
            fits=[name for name in grid.programmed() if not name.startswith(SURVEYED)],
            data=grid.data_sets,
            given=axes,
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
            "forecasting.scores",
            ["forecasts", "forecast_scores"],
            claims=["*_forecasts_better"],
            fits=["forecast-*", "forecast-brownian-*", "forecast-spline-*", "forecast-gp-*"],
            data=grid.data_sets,
        ),
    ]
