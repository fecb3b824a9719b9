"""Daily deaths, population, contacts and infection fatality ratios by age group."""

import xarray as xr

from epitide.models import grids
from epitide.models.layouts import BY_AGE, Layout, counts_by_age
from epitide.models.seeiir.settings import Seeiir
from epitide.models.view import View
from epitide.tables import Tables

TABLES = {
    "deaths": counts_by_age(step=1),
    **BY_AGE,
    "ifr": Layout({"group": "text", "ifr": "number"}),
}


def assemble(tables: Tables, spec: Seeiir, view: View) -> xr.Dataset:
    deaths = grids.count_grid(tables, "deaths", view, step=1, shortest=28)
    groups = list(deaths.columns)
    ifr = grids.by_label(tables, "ifr", view.ifr, "group", groups, "deaths")
    grids.require(tables, "ifr", tables["ifr"][view.ifr] <= 1, view.ifr, "it is a share, at most 1")
    population = grids.by_label(tables, "population", "population", "group", groups, "deaths")
    return xr.Dataset(
        {
            "deaths": (("date", "group"), deaths.to_numpy()),
            **grids.bounds_on(tables["deaths"], "deaths", deaths, "group"),
            "population": ("group", population),
            "contacts": (
                ("group", "contact_group"),
                grids.contact_matrix(tables, groups, "deaths"),
            ),
            "ifr": ("group", ifr),
        },
        {"date": deaths.index, "group": groups, "contact_group": groups},
    )
