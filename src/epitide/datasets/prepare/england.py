"""Daily hospital deaths and cases by age in England, and the infections that REACT-2 found."""

from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from epitide.datasets.prepare import Files, Values, bernadette
from epitide.datasets.prepare.ages import membership, weighted_mean
from epitide.datasets.prepare.layout import long_table
from epitide.tables import Tables

_NOT_FIVE_YEAR_BANDS = ["00_59", "60+", "unassigned"]


def prepare(files: Files, values: Values) -> Tables:
    deaths = _deaths(files["england_deaths"])
    cases = _cases(files["england_cases"])
    people = _people(files["england_population"])
    return {
        **bernadette.country(files, values, deaths=deaths, cases=cases, people=people),
        "react2": react2_infections(people, values),
    }


def react2_infections(people: pd.Series, values: Values) -> pd.DataFrame:
    """REACT-2's totals moved from its age bands to the model's groups, in two ways.

    The authors average the totals, which loses some. Sharing them out by population keeps the sum.
    """
    groups, published = values["groups"], values["react2_infections"]
    population = people.to_numpy()
    in_survey_band = membership(people.index, published)
    in_group = membership(people.index, groups)
    totals = np.transpose(list(published.values()))
    shares = in_survey_band.T * population / (population @ in_survey_band)[:, None]
    methods = {
        "authors_weighted_mean": weighted_mean(totals @ in_survey_band.T, population, in_group),
        "population_share": totals @ shares @ in_group,
    }
    infections, lower, upper = np.stack(list(methods.values()), axis=1).round().astype(int)
    table = long_table("infections", infections, method=list(methods), group=groups)
    return table.assign(lower=lower.ravel(), upper=upper.ravel())


def _deaths(path: Path) -> pd.DataFrame:
    sheet = _age_rows(path, "Tab3 Deaths by age", header=15, label_column=1)
    days = [column for column in sheet if isinstance(column, datetime)]
    return sheet[days].T.set_axis(pd.DatetimeIndex(days))


def _cases(path: Path) -> pd.DataFrame:
    rows = pd.read_csv(path, sep=";", parse_dates=["date"], date_format="%d/%m/%Y")
    return rows.pivot(index="date", columns="age", values="cases").drop(
        columns=_NOT_FIVE_YEAR_BANDS
    )


def _people(path: Path) -> pd.Series:
    sheet = _age_rows(path, "MYE1", header=6, label_column=0)
    return sheet.rename(columns=str.strip)["England"].astype(int)


def _age_rows(path: Path, sheet_name: str, *, header: int, label_column: int) -> pd.DataFrame:
    sheet = pd.read_excel(
        path, sheet_name=sheet_name, header=header, index_col=label_column, engine="calamine"
    )
    return sheet.filter(regex=r"^\d", axis="index")
