"""What each table, claim and figure of the `model_expansion` study reads."""

from epitide.grid.summary import Summary
from epitide.studies.model_expansion.settings import Grid

FIGURES = {
    "contacts": ["greece_contact_densities"],
    "deaths": ["greece_deaths"],
    "transmission": ["greece_infections", "greece_beta"],
    "effective_r": ["effective_r"],
    "reporting_ratio": ["reporting_ratio"],
    "austria": ["deaths", "infections", "beta"],
    "forecasts": ["forecasts"],
}
_BY_COUNTRY = ("contact_densities", "infections", "beta")
_OF_GREECE = [f"greece_{name}" for name in _BY_COUNTRY]
_TABLE_1 = ("greece-sbm", "greece-mbm")


def summaries(grid: Grid) -> list[Summary]:
    greece = [f"greece-{walks}" for walks in grid.settings.greece]
    return [
        Summary(
            "table_1",
            "tables.table_1",
            ["table_1", "greece_deaths"],
            fits=_TABLE_1,
            published=["?bm_*ic", "?bm_p_loo"],
        ),
        Summary("greece", "tables.greece", _OF_GREECE, claims=["*conflict*"], fits=greece),
        Summary(
            "countries",
            "tables.countries",
            [*_BY_COUNTRY, "deaths", "contacts", "effective_r", "parameters", "differences"],
            fits=[*greece, "austria-*"],
            other_tables=_OF_GREECE,
        ),
        Summary("criteria", "tables.every_criterion", ["criteria"], fits=["greece-*", "austria-*"]),
        Summary("variants", "tables.variants", ["variants"], fits=["greece-?bm*"]),
        Summary("beta_cap", "tables.beta_cap", ["beta_cap"], fits=["*"]),
        Summary(
            "reporting_ratio",
            "tables.reporting_ratio",
            ["reporting_ratio"],
            fits=["greece-mbm"],
            data=["greece"],
        ),
        Summary(
            "forecasts",
            "tables.forecast_scores",
            ["forecasts", "forecast_scores"],
            claims=["exchangeable_predicts_better"],
            fits=["forecast-mbm-*", "forecast-exchangeable-*"],
            data=["greece"],
        ),
        Summary("tie", "tables.tie", claims=["criteria_tie"], fits=_TABLE_1),
        *(  # a gap to Table 1 is explained by the fit that follows the authors' program
            Summary(
                walks,
                "tables.published_criteria",
                claims=[f"{walks}_*ic", f"{walks}_p_loo"],
                fits=[f"greece-{walks}", f"greece-{walks}-program"],
                given={"walks": walks},
            )
            for walks in ("sbm", "mbm")
        ),
    ]
