"""R by country, and Bavaria's backtests, as interactive charts."""

from typing import Any

from epitide.report import theme
from epitide.report.explorers import forecasts_by_place, r_by_region
from epitide.studies.interventions.figures import FORECAST_MODELS, UNITS
from epitide.tables import Tables


def europe(tables: Tables) -> dict[str, Any]:
    table = tables["europe_curves"].query("quantity == 'r'").sort_values(["region", "date"])
    return r_by_region(table.assign(region=table.region.map(theme.plain)))


def forecasts(tables: Tables) -> dict[str, Any]:
    table = tables["held_out"].query("location in @UNITS")
    table = table.assign(rival=table.model != "extended").sort_values(["rival", "location"])
    if table.empty:
        return {}
    table = table.assign(location=table.location.map(UNITS), model=table.model.map(FORECAST_MODELS))
    return forecasts_by_place(
        table, table.drop_duplicates(["location", "target_end_date"]), "Stream"
    )
