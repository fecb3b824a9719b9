"""What each table, claim and figure of the `renewal` study reads."""

from epitide.grid.summary import Summary
from epitide.studies.renewal.settings import Grid

FIGURES = {
    "switzerland": ["exact_estimates", "baselines"],
    "samplers": ["estimates"],
    "low_counts": ["estimates"],
    "step_sd": ["exact_estimates", "step_sd_estimates"],
    "smoothing": ["exact_estimates", "loess_estimates", "baselines"],
    "decomposition": ["decomposition"],
    "growth_curve": ["growth_curve"],
    "simulated_examples": ["simulated_examples"],
    "accuracy": ["accuracy_by_day"],
    "sequential_accuracy": ["accuracy_by_day"],
    "windows": ["window_estimates"],
    "revisions": ["sequential"],
    "predictions": ["window_predictions"],
}
_EXAMPLES = 2  # simulated data sets that are drawn


def summaries(grid: Grid) -> list[Summary]:
    return [*_switzerland(grid), *_simulation(grid), *_windows()]


def _switzerland(grid: Grid) -> list[Summary]:
    settings, exact = grid.settings, grid.fit("exact")
    return [
        Summary(
            "growth_curve",
            "tables.growth_curve",
            ["growth_curve"],
            given=exact.model.model_dump(include={"generation_time"}),
        ),
        Summary(
            "decomposition",
            "tables.decomposition",
            ["decomposition"],
            data=grid.data_sets,
            given={"view": exact.view},
        ),
        Summary(
            "baselines",
            "tables.baselines",
            ["baselines"],
            data=grid.data_sets,
            given={"model": exact.model, "view": exact.view, "bootstrap": settings.bootstrap},
        ),
        Summary(
            "exact",
            "tables.exact",
            ["exact_estimates"],
            claims=["decline_before_measures"],
            fits=["exact"],
            given={"measures_date": settings.measures_date},
        ),
        Summary(
            "step_sds",
            "tables.step_sds",
            ["step_sd_estimates"],
            claims=["larger_tau_widens"],
            fits=["exact-tau*"],
        ),
        *(
            Summary(table, "tables.estimates", [table], fits=[fits], given={"table": table})
            for table, fits in {"loess_estimates": "exact-loess", "estimates": "*"}.items()
        ),
        Summary(
            "agreement", "tables.agreement", ["agreement"], fits=["exact", "nuts", "*-low_counts"]
        ),
        Summary("raw_parameters", "tables.raw_parameters", ["raw_parameters"], fits=["nuts-raw"]),
    ]


def _simulation(grid: Grid) -> list[Summary]:
    simulation = grid.settings.simulation
    return [
        Summary(
            "examples",
            "accuracy.examples",
            ["simulated_examples"],
            batches=[f"simulation-{each}" for each in simulation.firsts if int(each) < _EXAMPLES],
            given={"data_sets": min(_EXAMPLES, simulation.data_sets)},
        ),
        Summary(
            "accuracy",
            "accuracy.analyse",
            ["simulations", "accuracy_by_day", "table_1"],
            claims=["exact_*", "*_huisman*"],
            batches=["simulation-*"],
            published=["exact_*"],
            given=simulation.model_dump(include={"data_sets", "days"}),
        ),
    ]


def _windows() -> list[Summary]:
    smoothings = {
        "sequential-window": ("window_estimates", "window_predictions"),
        "sequential-*": ("sequential", "predictions"),
    }
    return [
        Summary(
            tables[0],
            "tables.windows",
            tables,
            batches=[batches],
            data=["switzerland"],
            given={"tables": tables},
        )
        for batches, tables in smoothings.items()
    ]
