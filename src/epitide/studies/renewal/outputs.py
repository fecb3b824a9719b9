"""What each table, claim and figure of the `renewal` study reads."""

from epitide.studies.renewal.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "switzerland": ["exact_estimates", "baselines"],
    "samplers": ["estimates"],
    "low_counts": ["estimates"],
    "step_sd": ["exact_estimates", "step_sd_estimates"],
    "smoothing": ["exact_estimates", "loess_estimates", "baselines"],
    "decomposition": ["decomposition"],
    "growth_curve": ["growth_curve"],
    "simulation_design": ["simulation_design"],
    "simulated_examples": ["simulated_examples"],
    "more_examples": ["more_examples"],
    "accuracy": ["accuracy_by_day"],
    "sequential_examples": ["simulated_examples"],
    "more_sequential_examples": ["more_examples"],
    "sequential_accuracy": ["accuracy_by_day"],
    "window_smoothing": ["window_smoothing"],
    "weekday_effects": ["window_smoothing"],
    "windows": ["window_estimates"],
    "hindsight_windows": ["hindsight_estimates"],
    "stitched": ["stitched", "exact_estimates"],
    "revisions": ["sequential"],
    "earlier_revisions": ["sequential"],
    "later_revisions": ["sequential"],
    "predictions": ["predictions"],
    "deconvolution": ["deconvolution"],
}
_EXAMPLES = {  # the simulated data sets that are drawn, by summary and table
    ("examples", "simulated_examples"): range(2),
    ("more_examples", "more_examples"): range(2, 6),
}


def summaries(grid: Grid) -> list[Summary]:
    return [*_switzerland(grid), *_simulation(grid), *_windows(grid)]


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
        Summary("design", "accuracy.design", ["simulation_design"], fits=["truth"]),
        *(
            Summary(
                name,
                "accuracy.examples",
                [table],
                batches=[f"simulation-{f}" for f in simulation.firsts if int(f) < numbers.stop],
                given={"table": table, "numbers": [n for n in numbers if n < simulation.data_sets]},
            )
            for (name, table), numbers in _EXAMPLES.items()
        ),
        Summary(
            "accuracy",
            "accuracy.analyse",
            ["simulations", "accuracy_by_day", "table_1", "rivals"],
            claims=["exact_*", "*_huisman*"],
            batches=["simulation-*"],
            published=["exact_*"],
            given=simulation.model_dump(include={"data_sets", "days"}),
        ),
    ]


def _windows(grid: Grid) -> list[Summary]:
    sequential = grid.settings.sequential
    return [
        Summary(
            "window_smoothing",
            "window_tables.smoothing",
            ["window_smoothing"],
            data=grid.data_sets,
            given={
                "start": grid.settings.start,
                "window": sequential.window,
                "last_day": sequential.last_day + sequential.horizon,
            },
        ),
        *(
            Summary(
                table := f"{smoothing}_estimates",
                "window_tables.estimates",
                [table],
                batches=[f"sequential-{smoothing}"],
                given={"table": table},
            )
            for smoothing in ("window", "hindsight")
        ),
        Summary(
            "sequential",
            "window_tables.sequential",
            ["sequential", "predictions"],
            batches=["sequential-*"],
            data=grid.data_sets,
            other_tables=["window_smoothing"],
        ),
        Summary(
            "stitched",
            "window_tables.stitched",
            ["stitched"],
            other_tables=["window_estimates"],
            given={"window": sequential.window},
        ),
        Summary(
            "deconvolution",
            "window_tables.deconvolution",
            ["deconvolution"],
            other_tables=["window_estimates"],
            given={"model": grid.fit("exact").model},
        ),
    ]
