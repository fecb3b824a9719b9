"""Our forecasts at the hubs as an interactive chart."""

from typing import Any

from epitide.report.explorers import forecasts_by_place
from epitide.tables import Tables


def forecasts(tables: Tables) -> dict[str, Any]:
    table = tables["examples"].sort_values(["hub", "location"], kind="stable")
    table = table.assign(location=table.hub + ", " + table.location)
    made = table.origin.notna()
    return forecasts_by_place(table[made], table[~made])
