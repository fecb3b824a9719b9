"""What each table, claim and figure of the `model_expansion` study reads."""

from epitide.studies.model_expansion.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "contacts": ["greece_contact_densities"],
    "deaths": ["greece_deaths"],
    "transmission": ["greece_infections", "greece_beta"],
    "effective_r": ["effective_r"],
    "reporting_ratio": ["reporting_ratio"],
    "austria": ["deaths", "infections", "beta"],
    "forecasts": ["forecasts"],
    "short_forecasts": ["short_forecasts"],
}
_BY_COUNTRY = ("contact_densities", "infections", "beta")
_OF_GREECE = [f"greece_{name}" for name in _BY_COUNTRY]
_TABLE_1 = ("greece-sbm", "greece-mbm")


def summaries(grid: Grid) -> list[Summary]:
    greece = [f"greece-{walks}" for walks in grid.settings.greece]
    austria = ["austria-*"] * ({"mbm"} < set(grid.settings.austria))  # if one has a rival
    return [
        Summary(
            "table_1",
            "criteria.table_1",
            ["table_1", "greece_deaths"],
            fits=_TABLE_1,
            published=["?bm_*ic", "?bm_p_loo"],
        ),
        Summary("greece", "tables.greece", _OF_GREECE, claims=["*conflict*"], fits=greece),
        Summary(
            "countries",
            "tables.countries",
            [*_BY_COUNTRY, "deaths", "contacts", "effective_r", "parameters"],
            fits=[*greece, "austria-*"],
            other_tables=_OF_GREECE,
        ),
        Summary("differences", "criteria.differences", ["differences"], fits=[*greece, *austria]),
        Summary("criteria", "criteria.every_fit", ["criteria"], fits=["greece-*", "austria-*"]),
        Summary("readings", "criteria.readings", ["table_1_readings"], fits=["greece-?bm*"]),
        Summary("variants", "tables.variants", ["variants"], fits=["greece-?bm*"]),
        Summary("beta_cap", "tables.beta_cap", ["beta_cap"], fits=["*"]),
        Summary(
            "reporting_ratio",
            "tables.reporting_ratio",
            ["reporting_ratio"],
            fits=["greece-mbm"],
            data=["greece"],
        ),
        *_exchangeable(grid),
        Summary("tie", "criteria.tie", claims=["criteria_tie"], fits=_TABLE_1),
        Summary(
            "gap",
            "criteria.gap",
            claims=["looic_gap"],
            fits=[*_readings("?bm"), "greece-sbm-loose_contacts"],
        ),
        *(
            Summary(
                walks,
                "criteria.published",
                claims=[f"{walks}_*ic", f"{walks}_p_loo"],
                fits=_readings(walks),
                given={"walks": walks},
            )
            for walks in ("sbm", "mbm")
        ),
    ]


def _readings(walks: str) -> list[str]:
    return [f"greece-{walks}{variant}" for variant in ("", "-authors_days", "-program")]


def _exchangeable(grid: Grid) -> list[Summary]:
    claims, loo = ["exchangeable_predicts_better"], list[str]()
    loo += ["greece-mbm", "greece-exchangeable"] * ("exchangeable" in grid.settings.greece)
    loo += ["england-mbm-xgp", "england-exchangeable-xgp"] * (
        {"mbm", "exchangeable"} <= set(grid.settings.england)
    )
    forecasts = ("forecast", "forecasts", grid.reports), ("short", "short_forecasts", "greece")
    return [
        *(
            Summary(
                reading,
                "exchangeable.by_forecasts",
                [reading, f"{kind}_scores"],
                claims=claims,
                fits=[f"{kind}-mbm-*", f"{kind}-exchangeable-*"],
                data=[data_set],
                given={"data_set": data_set, "kind": kind, "reading": reading},
            )
            for kind, reading, data_set in forecasts
        ),
        Summary("loo", "exchangeable.by_loo", ["exchangeable_loo"], claims=claims, fits=loo),
        Summary(
            "exchangeable",
            "exchangeable.gathered",
            ["exchangeable"],
            other_tables=["forecast_scores", "short_scores", "exchangeable_loo"],
        ),
    ]
