"""Daily deaths and cases by age in Greece."""

from pathlib import Path

import pandas as pd

from epitide.datasets.prepare import Files, Values, bernadette
from epitide.datasets.prepare.r_files import read_rda
from epitide.tables import Tables


def prepare(files: Files, values: Values) -> Tables:
    return bernadette.country(
        files,
        values,
        deaths=_by_age(files["greece_deaths"]),
        cases=_by_age(files["greece_cases"]),
        people=bernadette.world_population(files["world_population"], values["country"]),
    )


def _by_age(path: Path) -> pd.DataFrame:
    return read_rda(path).set_index("Date").filter(regex=r"^\d")
