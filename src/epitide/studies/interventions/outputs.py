"""What each table, claim and figure of the `interventions` study reads."""

from epitide.studies.interventions.settings import FORECAST_STREAMS, Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "europe_effects": ["europe_effects"],
    "europe_published": ["europe_published"],
    "europe_countries": ["europe_curves"],
    "bavaria_streams": ["bavaria_streams"],
    "extended_streams": ["extended_streams"],
    "extended_course": ["extended_curves", "extended_ratios"],
    "bavaria_effects": ["bavaria_effects", "extended_effects"],
    "bavaria_correlation": ["bavaria_correlation"],
    "bavaria_reporting": ["bavaria_curves", "bavaria_reporting"],
    "bavaria_traces": ["bavaria_traces"],
    "forecasts": ["forecasts", "forecast_counts"],
    "scenarios": ["extended_scenarios"],
    "held_out_forecasts": ["held_out_forecasts"],
    "held_out_nowcasts": ["held_out_nowcasts"],
    "nowcasts": ["nowcasts"],
    "pooled_effects": ["pooled_effects"],
    "countries_effects": ["countries_own_effects", "countries_effects"],
    "countries_streams": ["countries_streams"],
    "outlook_streams": ["outlook_streams"],
}


def summaries(grid: Grid) -> list[Summary]:
    return [*_europe(grid), *_fits(grid), *_simulations(grid), *_predictions(grid)]


def _europe(grid: Grid) -> list[Summary]:
    return [
        Summary(
            "europe",
            "europe.analyse",
            _tables("europe", "curves countries published"),
            claims=[
                "lockdown_effect",
                "infected_by_may",
                "r_below_one",
                "r0_*",
                "death_dispersion",
            ],
            fits=["europe"],
            data=["europe"],
            given={"europe_date": grid.settings.europe_date},
        ),
        Summary("europe_effects", "europe.effects", ["europe_effects"], fits=["europe*"]),
    ]


def _fits(grid: Grid) -> list[Summary]:
    ahead = {"days": grid.settings.scenario_days, "scenarios": grid.settings.scenarios}
    return [
        Summary(
            "bavaria",
            "tables.bavaria",
            [
                *_tables("bavaria", "streams curves effects correlation reporting traces"),
                "scenarios",
            ],
            fits=["bavaria"],
            given=ahead,
        ),
        Summary(
            "extended",
            "extended.bavaria",
            _tables("extended", "streams curves ratios effects scenarios"),
            fits=["extended-bavaria"],
            given=ahead,
        ),
        Summary(
            "pooled", "tables.pooled_countries", _tables("pooled", "effects r0"), fits=["pooled"]
        ),
        Summary(
            "countries",
            "extended.countries",
            _tables("countries", "streams effects own_effects factors"),
            fits=["extended-countries"],
        ),
        Summary(
            "joint_effects",
            "tables.joint_effects",
            ["joint_effects"],
            fits=["europe*", "bavaria", "pooled", "extended-*"],
        ),
        Summary(
            "prior_distances",
            "extended.prior_distances",
            ["prior_distances", "farthest_from_priors"],
            claims=["extended_within_priors"],
            fits=["bavaria", "extended-*"],
        ),
    ]


def _simulations(grid: Grid) -> list[Summary]:
    settings = grid.settings
    return [
        Summary(
            "outlook",
            "tables.outlook",
            ["outlook", "outlook_streams"],
            fits=["outlook"],
            data=["simulated_streams"],
        ),
        Summary(
            "simulation",
            "tables.simulation",
            ["simulation"],
            claims=["effects_covered"],
            batches=["simulation-*"],
            given={"replicates": settings.simulation.replicates},
        ),
        Summary(
            "regional",
            "extended.regional_recovery",
            _tables("regional", "recovery simulation"),
            claims=["regional_*"],
            batches=["regional-*"],
            given={"replicates": settings.regional_simulation.replicates},
        ),
        Summary("discrete", "tables.discrete", ["discrete"], batches=["discrete"]),
    ]


def _predictions(grid: Grid) -> list[Summary]:
    triangles = list[str](grid.settings.triangles)
    backtests = {  # each table's data sets, and the streams or triangles that its claims are of
        "held_out_forecasts": (["bavaria"], list(FORECAST_STREAMS)),
        "held_out_nowcasts": (triangles, triangles),
    }
    return [
        Summary(
            "forecasts",
            "tables.forecast_scores",
            ["forecasts", "forecast_scores", "forecast_counts"],
            fits=["forecast-*"],
            data=["bavaria"],
            given={"horizon": grid.settings.horizon},
        ),
        Summary(
            "nowcasts",
            "tables.nowcasts",
            ["nowcasts", "nowcast_scores"],
            fits=["nowcast-*"],
            data=triangles,
        ),
        *(
            Summary(
                table,
                "held_out.analyse",
                [table],
                claims=[f"{place}_*" for place in places],
                batches=[f"backtest-{name}-*" for name in data_sets],
                given={"table": table},
            )
            for table, (data_sets, places) in backtests.items()
        ),
        Summary(
            "held_out",
            "held_out.gathered",
            ["held_out", "held_out_scores"],
            other_tables=list(backtests),
        ),
    ]


def _tables(prefix: str, names: str) -> list[str]:
    return [f"{prefix}_{name}" for name in names.split()]
