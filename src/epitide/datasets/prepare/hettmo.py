"""What the three weekly data sets of the R package HETTMO (Bouman et al. 2023) share."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epitide.arrays import Array
from epitide.datasets.prepare import Values
from epitide.datasets.prepare.layout import contact_table, count_table, long_table, population_table
from epitide.tables import Tables


def observations(
    values: Values, *, cases: Array, population: ArrayLike, tests: ArrayLike, positives: ArrayLike
) -> Tables:
    """What a fit reads. Arrays are by week and group, or by survey and group."""
    groups = values["groups"]
    return {
        "cases": count_table(cases, _mondays(values, _numbers(cases)), groups),
        "population": population_table(population, groups),
        "contacts": contact_table(values["contacts"], groups),
        "serology": _serology(values, tests, positives),
    }


def simulation(values: Values, *, cases: Array, positives: Array, rho: Array) -> Tables:
    """A simulated data set, with the truth behind it. `rho` is by week and group."""
    groups = values["groups"]
    tests = [values["tests"]] * len(values["survey_weeks"])
    coefficients = np.array(values["coefficients"], dtype=float)
    return {
        **observations(
            values, cases=cases, population=values["population"], tests=tests, positives=positives
        ),
        "truth": long_table("rho", rho, date=_mondays(values, _numbers(rho)), group=groups),
        "coefficients": long_table(
            "coefficient", coefficients, group=groups, basis=_numbers(coefficients.T)
        ),
        "ascertainment": _ascertainment(values),
    }


def _serology(values: Values, tests: ArrayLike, positives: ArrayLike) -> pd.DataFrame:
    weeks = np.array(values["survey_weeks"])
    table = long_table("tests", tests, survey=_numbers(weeks), group=values["groups"])
    first, last = weeks[table["survey"] - 1].T
    return table.assign(
        positives=np.ravel(positives),
        start_date=_mondays(values, first),
        end_date=_mondays(values, last),
    ).astype({"tests": int, "positives": int})


def _ascertainment(values: Values) -> pd.DataFrame:
    starts = np.array(values["period_start_weeks"])
    table = long_table(
        "ascertainment", values["ascertainment"], period=_numbers(starts), group=values["groups"]
    )
    table.insert(2, "start_date", _mondays(values, starts[table["period"] - 1]))
    return table


def _mondays(values: Values, weeks: Array) -> pd.DatetimeIndex:
    return pd.Timestamp(values["first_monday"]) + pd.to_timedelta(weeks - 1, unit="W")


def _numbers(rows: Array) -> Array:
    """Weeks, surveys, periods and splines all count from 1."""
    return np.arange(1, len(rows) + 1)
