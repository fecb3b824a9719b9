"""Weekly cases, population, contacts and serosurveys by age group."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.layouts import BY_AGE, Layout, counts_by_age
from epitide.models.seir.settings import Seir
from epitide.models.view import View
from epitide.tables import Tables

WEEK = 7
_SURVEY = {"survey": "count", "group": "text", "tests": "count", "positives": "count"}
TABLES = {
    "cases": counts_by_age(step=7),
    **BY_AGE,
    "serology": Layout(_SURVEY | {"start_date": "date", "end_date": "date"}, required=False),
}


def assemble(tables: Tables, spec: Seir, view: View) -> xr.Dataset:
    cases = grids.count_grid(tables, "cases", view, step=7, shortest=6)
    groups = list(cases.columns)
    population = grids.by_label(tables, "population", "population", "group", groups, "cases")
    for group, total, people in zip(groups, cases.sum(), population, strict=True):
        if total >= people:
            raise InputError(
                f"{grids.place(tables, 'cases')} has {total:.0f} cases in group {group}, but "
                f"{grids.place(tables, 'population')} has {people:.0f} people. Check both."
            )
    starts, last = _period_starts(tables, view), cases.last_valid_index()
    period = np.searchsorted(starts[starts <= last], cases.index, side="right")
    periods, period_of_week = np.unique(period, return_inverse=True)
    data = xr.Dataset(
        {
            "cases": (("date", "group"), cases.to_numpy()),
            **grids.bounds_on(tables["cases"], "cases", cases, "group"),
            "population": ("group", population),
            "contacts": (("group", "contact_group"), grids.contact_matrix(tables, groups, "cases")),
            "period_of_week": ("date", period_of_week),
        },
        {"date": cases.index, "group": groups, "contact_group": groups, "period": periods + 1},
    )
    if len(tables.get("serology", ())):
        data = data.merge(_surveys(tables, view, cases), join="exact")
    return _pooled(data) if view.pooled else data


def r0_per_rho(data: xr.Dataset, spec: Seir) -> float:
    """The dominant eigenvalue of the next-generation matrix where rho is 1."""
    largest = np.abs(np.linalg.eigvals(data.contacts)).max()
    return spec.reference_probability * spec.infectious_days * largest


def _period_starts(tables: Tables, view: View) -> pd.DatetimeIndex:
    """As given, or as simulated, or else one period up to the end of each survey."""
    if view.period_starts is not None:
        starts = list(view.period_starts)
    elif "ascertainment" in tables:
        starts = sorted(set(tables["ascertainment"].start_date))[1:]
    elif len(tables.get("serology", ())):
        starts = sorted(tables["serology"].groupby("survey").end_date.max() + pd.Timedelta(days=1))[
            :-1
        ]
    else:
        starts = []
    return pd.DatetimeIndex(starts).sort_values().as_unit("ns")


def _surveys(tables: Tables, view: View, cases: pd.DataFrame) -> xr.Dataset:
    """Tests and positives, and each survey's weights over the weeks that it touches."""
    table, groups = tables["serology"], list(cases.columns)
    grids.require_same(tables, "serology", "group", groups, "cases")
    grids.require_unique(tables, "serology", ["survey", "group"])
    for valid, column, rule in (
        (table.positives.between(0, table.tests), "positives", "they must be from 0 to the tests"),
        (table.end_date >= table.start_date, "end_date", "it cannot precede start_date"),
        (
            table.start_date >= cases.index[0],
            "start_date",
            f"cases start on {cases.index[0].date()}",
        ),
    ):
        grids.require(tables, "serology", valid, column, rule)
    for hidden in set(view.hidden_surveys) - set(table.survey):
        raise InputError(
            f"hidden_surveys: {grids.place(tables, 'serology')} has no survey {hidden}. Remove it."
        )
    week = pd.Timedelta(days=7)
    spans = table.groupby("survey", sort=False).agg({"start_date": "min", "end_date": "max"})
    last = cases.index[len(cases) - 1 - -(-view.horizon // 7)] + week
    if view.end is None:
        rule = f"cases end before {last.date()}"
        grids.require(tables, "serology", table.end_date < last, "end_date", rule)
    spans = spans[spans.end_date < last]
    if spans.empty:
        return xr.Dataset()
    touched = np.array([(cases.index + week > a) & (cases.index <= b) for a, b in spans.to_numpy()])
    counts = {}
    for column in ("tests", "positives"):
        grid = table.pivot(index="survey", columns="group", values=column).loc[spans.index, groups]
        grid.loc[grid.index.isin(view.hidden_surveys)] = 0
        counts[column] = (("survey", "group"), grid.fillna(0).to_numpy(int))
    weight = (("survey", "date"), touched / touched.sum(axis=1, keepdims=True))
    return xr.Dataset({**counts, "survey_weight": weight}, {"survey": spans.index.to_numpy()})


def _pooled(data: xr.Dataset) -> xr.Dataset:
    """One group, with the contacts of the average person."""
    contacts = (data.contacts * data.population).sum() / data.population.sum()
    summed = data.drop_vars(["contacts", "contact_group"]).sum("group", keepdims=True, skipna=False)
    pooled = summed.assign(contacts=(("group", "contact_group"), [[float(contacts)]]))
    return pooled.assign_coords(group=["all"], contact_group=["all"])
