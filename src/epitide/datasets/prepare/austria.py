"""Daily deaths and cases by age in Austria, as differences of the published running totals."""

import pandas as pd

from epitide.datasets.prepare import Files, Values, bernadette
from epitide.tables import Tables


def prepare(files: Files, values: Values) -> Tables:
    totals = pd.read_csv(files["austria"], index_col="date", parse_dates=True)
    daily = totals.sort_index().diff()
    return bernadette.country(
        files,
        values,
        deaths=daily.filter(like="dea_"),
        cases=daily.filter(like="inf_"),
        people=bernadette.world_population(files["world_population"], values["country"]),
    )
