"""What the countries of Bouranis et al. share, derived as in their R package Bernadette."""

from pathlib import Path

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.datasets.prepare import Files, Values
from epitide.datasets.prepare.ages import membership, weighted_mean
from epitide.datasets.prepare.layout import contact_table, count_table, population_table
from epitide.datasets.prepare.r_files import read_rda
from epitide.tables import Tables

_CONTACT_BANDS = [f"{age}-{age + 4}" for age in range(0, 75, 5)] + ["75+"]


def country(
    files: Files, values: Values, *, deaths: pd.DataFrame, cases: pd.DataFrame, people: pd.Series
) -> Tables:
    """A country's tables, from daily counts by date and age band and its population by band."""
    groups = values["groups"]
    population = people.to_numpy() @ membership(people.index, groups)
    fine_contacts = read_rda(files["contact_matrices"])[values["country"]]
    contacts = pool_contacts(fine_contacts, membership(_CONTACT_BANDS, groups), population)
    return {
        "deaths": _pool_counts(deaths, values),
        "cases": _pool_counts(cases, values),
        "population": population_table(population, groups),
        "contacts": contact_table(contacts, groups),
        "ifr": _fatality_ratios(people, values),
    }


def world_population(path: Path, code: str) -> pd.Series:
    """The UN's population by five-year band, for the country with this ISO code."""
    return read_rda(path).set_index("iso3c").filter(regex=r"^age\d").loc[code]


def pool_contacts(contacts: Array, members: Array, population: Array) -> Array:
    """Bernadette's rule: average each block of the matrix, then make the result reciprocal.

    A block on the diagonal is the mean of its diagonal cells plus the mean of its other cells.
    The rule does not preserve a person's total contacts.
    """
    same_band = np.eye(len(contacts))
    pooled = sum(_block_means(contacts, cells, members) for cells in (same_band, 1 - same_band))
    meetings = population[:, None] * pooled
    return (meetings + meetings.T) / (2 * population[:, None])


def _block_means(matrix: Array, cells: Array, members: Array) -> Array:
    """The mean of each block's chosen cells, or 0 where it has none."""
    return members.T @ (matrix * cells) @ members / np.maximum(members.T @ cells @ members, 1)


def _pool_counts(counts: pd.DataFrame, values: Values) -> pd.DataFrame:
    dates = pd.date_range(*values["period"])
    pooled = counts.loc[dates].to_numpy(dtype=int) @ membership(counts.columns, values["groups"])
    return count_table(pooled, dates, values["groups"])


def _fatality_ratios(people: pd.Series, values: Values) -> pd.DataFrame:
    """REACT-2's ratios in this population. They are also `ifr`, unless the authors fix others."""
    groups, published = values["groups"], values["react2_ifr"]
    by_band = membership(people.index, published) @ list(published.values())
    react2 = weighted_mean(by_band, people.to_numpy(), membership(people.index, groups))
    return pd.DataFrame({"group": groups, "ifr": values.get("ifr", react2), "ifr_react2": react2})
